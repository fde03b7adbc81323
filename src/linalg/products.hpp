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

/// A(rows, columns), and A(places, places) += weight B. Eigen's own take three times as long.
Matrix gathered(const Matrix& a, const Indices& rows, const Indices& columns);
void add_scattered(Matrix& a, const Indices& places, double weight, const Matrix& b);

}  // namespace figlearn
