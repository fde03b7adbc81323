#pragma once

#include <memory>
#include <vector>

#include "data/table.hpp"
#include "store/model_file.hpp"

namespace figlearn {

/// Follows the rows that `impute` fills: keeps a few to draw, and scores all against the truth if there is
/// one.
class ImputeRecord {
 public:
  /// `truth` may be null, and else gives the model's columns. The columns must outlive this object.
  ImputeRecord(const Columns& columns, std::unique_ptr<TableReader> truth);

  bool has_truth() const { return truth_ != nullptr; }
  void add(const FilledRow& row);
  /// Throws InputError unless the truth ended with the rows, and held a value for a gap.
  void finish();

  /// Turns the file of the model that filled them into one of the kind "impute".
  void describe(const FillPlan& plan, ModelFile& file) const;
  /// A sentence on the known values that were too wild to use, or "".
  std::string about_wild_values() const;

 private:
  const Columns& columns_;
  std::unique_ptr<TableReader> truth_;
  std::vector<double> true_row_;
  std::size_t rows_ = 0;
  std::vector<Example> examples_;
  SeriesExampleMaker series_;
  ErrorTally tally_;
  std::size_t wild_values_ = 0;
  std::string first_wild_value_;
};

/// A sentence on the gaps that a model could not fill.
std::string about_gaps_left(std::size_t gaps, const Columns& columns);

}  // namespace figlearn
