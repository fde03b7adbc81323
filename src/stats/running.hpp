#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

// Summaries of one column of a series. They pass over gaps.

/// Entry t is the sum of those before t, so there is one more.
Array sums_before(const Array& series);

// These are of the values within `reach` rows of each row.

/// Exact at every `stride`-th row, and straight between those. A gap where there are no values.
Array running_median(const Array& series, Index reach, Index stride);

Array running_sum(const Array& series, Index reach);

}  // namespace figlearn
