#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::testing {

// An Array or a Vector counts as a matrix of one column.

/// The same shape and the same values. Eigen's == takes the shapes on trust.
bool identical(const Matrix& a, const Matrix& b);

/// NaN, which meets no bound, if the shapes differ or either holds one.
double largest_difference(const Matrix& a, const Matrix& b);

/// ‖a - reference‖ / ‖reference‖, and NaN if the shapes differ.
double relative_distance(const Matrix& a, const Matrix& reference);

}  // namespace figlearn::testing
