#pragma once

#include <optional>
#include <vector>

#include "linalg/eigensolver.hpp"
#include "linalg/single.hpp"

namespace figlearn::baselines {

/// As a share of the total variance.
inline constexpr double rounding_variance = 1e-14;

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

/// Those of an unweighted graph, found in single precision. Nothing where that would not do, as under a steep
/// filter. `frequencies_of` is its plain twin.
std::optional<std::vector<Frequency>> single_frequencies_of(const Matrix& adjacency,
                                                            const SingleMatrix& centred);

/// -2/M times the Gaussian log-likelihood, but for a constant, under the filter that suits the graph best.
double spectral_misfit(const std::vector<Frequency>& frequencies);

}  // namespace figlearn::baselines
