#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// All that a Gaussian model needs of the signals.
struct Moments {
  /// The number of signals, M.
  Index count = 0;
  Vector mean;
  /// About the mean, with divisor M - 1.
  Matrix covariance;

  Index nodes() const { return covariance.rows(); }
};

/// One signal a row, and at least two rows.
Moments moments_of(Matrix signals);

/// A covariance scaled to a unit diagonal.
Matrix correlation_of(const Matrix& covariance);

}  // namespace figlearn
