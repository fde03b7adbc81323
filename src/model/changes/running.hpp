#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::changes {

// Summaries of the values within `reach` rows of each row of one node's series. They pass over gaps.

/// Exact at every `stride`-th row, and straight between those. A gap where there are no values.
Array running_median(const Array& series, Index reach, Index stride);

Array running_sum(const Array& series, Index reach);

/// 1 for a value and 0 for a gap.
inline Array known_marks(const Array& series) {
  return (!series.isNaN()).cast<double>();
}

}  // namespace figlearn::changes
