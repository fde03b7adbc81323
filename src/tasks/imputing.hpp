#pragma once

#include <memory>

#include "data/rewrite_table.hpp"
#include "store/model_file.hpp"

namespace figlearn {

/// How to fill a table, in the user's words.
struct ImputeRequest {
  std::string estimator = "blend";
  std::string order = "auto";
  std::uint64_t seed = 0;
  std::optional<std::size_t> max_gap = std::nullopt;
  bool is_discrete = false;
  /// Under a model that has groups: that of each row, or one for all. If it is empty, all are of a new one.
  std::vector<std::string> groups = {};
};

/// The `groups` of a file to fill: the cells of `column`, or of the model's own, or else the file's name.
/// Throws InputError.
std::vector<std::string> groups_in_file(const ModelFile& file, const std::filesystem::path& path,
                                        TableOptions options, const std::string& column);

/// All that `impute` computes. It plans how to fill a table, and then fills it once in either of two ways.
/// Each step throws InputError.
class Filling {
 public:
  /// The table has the model's columns, and so has `truth` unless it is null. The model and the source of the
  /// table must outlive this object.
  Filling(const ModelFile& file, Observations table, const ImputeRequest& request,
          std::unique_ptr<TableReader> truth = nullptr);

  void fill_rows(bool wants_deviations, const FilledRowSink& receive);
  /// Writes the table's own file again. `deviations` may be null. It commits neither output.
  RewriteSummary rewrite(const std::filesystem::path& path, const TableOptions& options, OutputFile& filled,
                         OutputFile* deviations);

  const FillPlan& plan() const { return plan_; }
  /// Turns the model's file into one of the kind "impute".
  void describe(ModelFile& file) const;
  /// A sentence on the known values that were too far out to use, or "".
  std::string about_outliers() const;
  /// A sentence on so many gaps that were not filled.
  std::string about_gaps_left(std::size_t gaps) const;

 private:
  void record(const FilledRow& row);
  void check_end_of_truth();

  /// Of a sparse model: what it has in common with a dense one.
  Model outline_;
  const Model& model_;
  Observations table_;
  FillPlan plan_;
  /// Groups may be interleaved, so theirs are filled beforehand.
  std::vector<FilledRow> of_groups_;
  std::unique_ptr<TableReader> truth_;
  std::vector<double> true_row_;
  FillRecord record_;
  std::size_t rows_ = 0;
  std::size_t outliers_ = 0;
  std::string first_outlier_;
};

}  // namespace figlearn
