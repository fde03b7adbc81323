#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::series {

/// The order of a table's rows.
enum class Direction { oldest_first, newest_first };

/// x(t) = A₁ x(t - 1) + ... + Aₚ x(t - p) + e(t), about a mean of zero.
struct Autoregression {
  /// [Aₚ ... A₁], which multiplies the last p rows laid end to end.
  Matrix coefficients;
  /// Of e(t).
  Matrix innovation_covariance;
  /// Of the level at which a series starts.
  Matrix start_covariance;

  Index nodes() const { return coefficients.rows(); }
  Index order() const { return coefficients.cols() / coefficients.rows(); }
};

/// Each run of so many rows, laid end to end as one row. It is a view of `rows`.
inline auto runs_of(const Matrix& rows, Index length) {
  using Runs = Eigen::Map<const Matrix, 0, Eigen::OuterStride<>>;
  return Runs(rows.data(), rows.rows() - length + 1, length * rows.cols(), Eigen::OuterStride<>(rows.cols()));
}

}  // namespace figlearn::series
