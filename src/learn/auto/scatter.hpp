#pragma once

#include <optional>

#include "learn/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn::automatic {

/// The fit of a multivariate Student's t to rows with gaps, by a few steps of expectation-maximisation (Liu
/// and Rubin, 1995). A row that is far out in all its columns at once gets a low weight.
struct RobustScatter {
  /// Centred, with the gaps at their conditional means, and each row times the root of its weight.
  Matrix rows;
  Array root_weights;
  Matrix covariance;
  /// Nothing if the tails are a Gaussian's, and all weights are 1.
  std::optional<double> degrees_of_freedom;
};

RobustScatter robust_scatter(const Matrix& rows, Monitor& monitor);

/// The covariance of so many rows with its diagonal raised, by much if the rows are few for their columns.
Matrix steadied(Matrix covariance, double rows);
Matrix steadied_precision(const Matrix& covariance, double rows);

}  // namespace figlearn::automatic
