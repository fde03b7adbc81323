#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

// Columns with wild values, skew or ties. They may have gaps.

/// Each column with its wild values drawn in, to more than six deviations if it is normal.
Matrix tamed(Matrix rows);

/// For each column, whether all but its outermost values lie near a line against the normal quantiles. One
/// that does not vary counts as normal.
Flags have_normal_bodies(const Matrix& standard);

/// In the columns with normal bodies, wild values become gaps. So does a row that is far out in many of them.
Matrix without_spikes(Matrix standard);

}  // namespace figlearn
