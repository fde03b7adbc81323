#pragma once

#include <optional>

#include "base/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

/// The fit of a multivariate Student's t to rows with gaps, by a few steps of expectation-maximisation (Liu
/// and Rubin, 1995). A row that is far out in all its columns at once gets a low weight.
struct StudentFit {
  /// Centred, with the gaps at their conditional means, and each row times the root of its weight.
  Matrix rows;
  Array root_weights;
  Matrix covariance;
  /// Nothing if the tails are a Gaussian's, and all weights are 1.
  std::optional<double> degrees_of_freedom;
};

/// Unless it `weighs`, this is a Gaussian's fit.
StudentFit fit_student(const Matrix& rows, Monitor& monitor, bool weighs = true);

}  // namespace figlearn
