#pragma once

#include "linalg/eigensolver.hpp"

namespace figlearn {

// The constant vector is an eigenvector of every Laplacian, so it says nothing about the edges.

/// PAP with P = I - 11ᵀ/n: of a covariance, that of the signals once each has lost its mean over the nodes.
Matrix double_centred(const Matrix& a);

/// The n - 1 eigenpairs of a symmetric matrix with zero row sums that lie off the constant vector.
Spectrum decompose_off_constant(Matrix a);

}  // namespace figlearn
