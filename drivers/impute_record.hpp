#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "data/table.hpp"
#include "model/errors.hpp"
#include "model/series_example.hpp"

namespace figlearn {

/// Follows the rows that `impute` fills: keeps a few to draw, and scores all against the truth if there is
/// one.
class ImputeRecord {
 public:
  /// `truth` may be empty. The columns must outlive this object.
  ImputeRecord(const Columns& columns, const std::filesystem::path& truth, const TableOptions& options);

  bool has_truth() const { return truth_ != nullptr; }
  void add(const FilledRow& row);
  /// Throws InputError unless the truth ended with the rows, and held a value for a gap.
  void finish();

  const std::vector<Example>& examples() const { return examples_; }
  const SeriesExampleMaker& series() const { return series_; }
  const ErrorTally& tally() const { return tally_; }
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

}  // namespace figlearn
