#pragma once

#include <deque>

#include "model/table_filler.hpp"

namespace figlearn {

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

/// Keeps the rows around a table's first gaps.
class SeriesExampleMaker {
 public:
  /// The columns must outlive this object.
  explicit SeriesExampleMaker(const Columns& columns) : columns_(columns) {}

  void add(const FilledRow& row, std::span<const double> truth);
  /// Of the nodes with the most gaps there, oldest first. Nothing if there were none.
  std::optional<SeriesExample> result(series::Direction direction) const;

 private:
  const Columns& columns_;
  std::deque<std::pair<FilledRow, Array>> rows_;
  std::size_t count_ = 0;
  bool has_gap_ = false;
};

}  // namespace figlearn
