#pragma once

#include <deque>

#include "model/table_filler.hpp"
#include "stats/fill_errors.hpp"

namespace figlearn {

/// A row before and after filling, with a value for each node. Gaps are NaN.
struct Example {
  /// The row's date, or else its number.
  std::string label;
  Array known;
  Array inferred;
  /// All gaps where the truth is not known.
  Array truth;
};

/// A stretch of a few nodes' series, before and after filling, to draw. Gaps are NaN.
struct SeriesExample {
  Indices nodes;
  /// Each row's date, or else its number.
  std::vector<std::string> labels;
  /// A row for each label, and a column for each of those nodes.
  Matrix known;
  Matrix inferred;
  Matrix deviations;
  Matrix truth;
};

/// Of a holdout or an impute: a few rows that `estimator` filled, and the errors where the truth is known.
struct FillReport {
  std::string estimator;
  /// The first rows with a gap, which must have a true value if there is a truth.
  std::vector<Example> examples;
  /// The rows around the first gaps, of the nodes with the most there, oldest first. Nothing unless a series
  /// was filled and there were gaps.
  std::optional<SeriesExample> series;
  std::vector<EstimatorError> errors;
};

/// Follows a table's filled rows: scores them where the truth is known, and keeps a few to draw.
class FillRecord {
 public:
  /// The model must outlive this object.
  explicit FillRecord(const Model& model) : columns_(model.columns), angles_(model.angles) {}

  /// `number` counts from 1. `truth` is empty, or has a value or a gap for each column.
  void add(const FilledRow& row, std::size_t number, std::span<const double> truth);

  const ErrorTally& tally() const { return tally_; }
  /// Without the errors.
  FillReport report(const FillPlan& plan) const { return {plan.name(), examples_, series(plan), {}}; }

 private:
  std::optional<SeriesExample> series(const FillPlan& plan) const;

  const Columns& columns_;
  const std::vector<Angle>& angles_;
  ErrorTally tally_;
  std::vector<Example> examples_;
  std::deque<std::pair<FilledRow, Array>> rows_;
  bool has_gap_ = false;
};

}  // namespace figlearn
