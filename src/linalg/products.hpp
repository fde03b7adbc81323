#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// AᵀA, exactly symmetric.
Matrix gram(const Matrix& a);

/// U diag(values) Uᵀ, exactly symmetric.
Matrix compose(const Matrix& u, const Vector& values);

/// UᵀAU
Matrix in_basis(const Matrix& a, const Matrix& u);

/// The diagonal of UᵀAU.
Array diagonal_in_basis(const Matrix& a, const Matrix& u);

/// UXUᵀ
Matrix from_basis(const Matrix& x, const Matrix& u);

}  // namespace figlearn
