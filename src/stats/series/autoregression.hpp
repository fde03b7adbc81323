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

/// Fits an autoregression by ridge regression with three penalties: none on a node's own past, a light one on
/// its neighbours', and a heavy one on the rest. Generalised cross-validation (Golub, Heath and Wahba, 1979)
/// sets their size, starting from that of the last fit.
class NeighbourRidge {
 public:
  /// A node's neighbours are those with its greatest `weights`.
  explicit NeighbourRidge(const Matrix& weights);

  /// `products` is the mean of zzᵀ over so many runs z of order + 1 rows, oldest first.
  Autoregression fit(const Matrix& products, double runs);

 private:
  /// Each node, and then its neighbours.
  std::vector<Indices> near_;
  /// As a power of ten.
  int penalty_ = 0;
};

/// The same model, written with more lags.
Autoregression with_order(Autoregression model, Index order);

}  // namespace figlearn::series
