#pragma once

#include <vector>

#include "linalg/eigensolver.hpp"

namespace figlearn::baselines {

/// `double_centred`, and scaled to a trace of 1 (or all zero).
Matrix centred_covariance(const Matrix& covariance);

/// The n - 1 eigenpairs of a centred covariance that are orthogonal to the constant vector. Eigenvalues that
/// are zero but for rounding are zero.
Spectrum centred_spectrum(const Matrix& centred);

/// A distinct eigenvalue of a Laplacian, off the constant vector.
struct Frequency {
  double eigenvalue = 0;
  double multiplicity = 0;
  /// The signals' mean variance in its eigenspace.
  double variance = 0;
};

/// Ascending.
std::vector<Frequency> frequencies_of(const Spectrum& laplacian, const Matrix& centred);

/// -2/M times the Gaussian log-likelihood, but for a constant, under the filter that suits the graph best.
double spectral_misfit(const std::vector<Frequency>& frequencies);

}  // namespace figlearn::baselines
