#pragma once

#include <optional>
#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn::baselines {

/// The x ≥ 0 that minimises ½xᵀQx - bᵀx, by block principal pivoting (Portugal, Júdice and Vicente, 1994).
/// `free` guesses which entries are positive, and is left holding those that are. Nothing if a
/// factorisation meets a pivot that is not positive.
std::optional<Vector> nonnegative_minimum(const Matrix& q, const Vector& b, Flags& free);

}  // namespace figlearn::baselines
