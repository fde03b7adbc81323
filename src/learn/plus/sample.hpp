#pragma once

#include <optional>

#include "graph/filters/filter.hpp"
#include "linalg/eigensolver.hpp"

namespace figlearn::plus {

/// The sample covariance as the learner sees it: off the constant vector, on which a Laplacian is always
/// zero, scaled to a mean eigenvalue of 1, and with a little white noise added.
struct Sample {
  Spectrum spectrum;
  Matrix covariance;
  /// M, the degrees of freedom: the signals less one.
  double signals = 0;
  /// The variance, in the signals' units, that was scaled to 1.
  double unit = 1;
  /// The factors by which the greatest eigenvalues, the greatest first, were cut down towards the rest.
  Array cuts;
  /// The variance along the constant vector.
  double constant_variance = 0;
  /// Whether the signals sum to zero over the nodes but for noise, as under a filter with h(0) = 0.
  bool sums_to_zero = false;
  /// The first so many eigenvectors have no variance because they tell a graph's components apart.
  Index component_vectors = 0;

  Index nodes() const { return covariance.rows(); }
};

/// Nothing if the covariance is the same in every direction off the constant vector.
std::optional<Sample> prepare_sample(const Matrix& covariance, Index count);

/// A filter that is cut to zero at λ = 0 hides the variance that it tends to there. This gives the
/// components' vectors a variance beyond that end of the spectrum.
Sample with_components_restored(Sample sample, Trend trend);

/// The least negative log-likelihood of any covariance. Measured from it, fits to differently restored
/// samples can be compared.
double saturated_cost(const Sample& sample);

}  // namespace figlearn::plus
