#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::series {

/// The rows of the shortest run of values that a column jumps into and out of again, with one of the two
/// jumps at row `t` and greater than `least_jump`. Empty if there is none.
Indices wild_run_at(const Matrix& rows, Index t, Index column, double least_jump);

}  // namespace figlearn::series
