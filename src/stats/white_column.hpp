#pragma once

#include "stats/outliers.hpp"

namespace figlearn {

/// A column as a test of correlation wants it: about normal, with no wild value and no memory.
struct WhiteColumn {
  /// With mean 0 and variance 1. All are gaps if the column has too few values, or only one.
  Array values;
  /// What 1 is in the column's own units.
  double unit = 0;
  bool is_scored = false;
  bool has_memory = false;
  /// Those that became gaps. Their node is left 0.
  std::vector<Outlier> outliers = {};
};

/// Cleans each column of a table by itself. Threads may share it.
class ColumnWhitener {
 public:
  /// No memory reaches across the start of a run. With no runs, the rows have no order.
  ColumnWhitener(Index rows, Indices run_starts, Index fewest_values);

  /// A column that is normal but for a few wild values loses those, and any other that is not normal gives
  /// way to its normal scores. Then each value loses what the few before it predict.
  WhiteColumn operator()(const Array& column) const;
  /// That last step alone, for a column that varies.
  WhiteColumn without_memory(const Array& column) const;

 private:
  Array scores_of(const Array& values) const;

  Indices run_starts_;
  Index fewest_values_;
  /// The normal scores of a column with no gaps and no ties, ascending.
  Array full_scores_;
};

}  // namespace figlearn
