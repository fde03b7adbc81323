#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::plus {

// With L = UΛUᵀ, B = UᵀSU and φ = log h², M signals have the negative log-likelihood
// (M/2) Σ (φₐ + Bₐₐ exp(-φₐ)). All matrices here are in the basis U.

/// The filter at each eigenvalue of L.
struct FilterValues {
  Array eigenvalues;
  /// φ and dφ/dλ
  Array log_variance;
  Array slope;

  bool rises() const { return log_variance(Eigen::indexing::last) > log_variance[0]; }
};

/// Eigenvalues closer than this count as equal, where an edge has weight 1. Guard.
inline constexpr double least_gap = 1e-4;

/// sₐᵦ = 2 sinh((φₐ - φᵦ)/2) / (λₐ - λᵦ): how strongly entry (a, b) of L moves the same entry of the whitened
/// covariance (the Daleckii-Krein formula).
ArrayXX sensitivities(const FilterValues& filter);

/// The negative log-likelihood of L + UXUᵀ to second order: value + <gradient, X> + Σ kₐᵦ Xₐᵦ² / 4.
struct Expansion {
  double value = 0;
  ArrayXX gradient;
  /// k = M s², the Fisher information.
  ArrayXX information;

  double linear_term(const ArrayXX& x) const { return (gradient * x).sum(); }
  double quadratic_term(const ArrayXX& x) const { return (information * x.square()).sum() / 4; }
};

Expansion expand_likelihood(const FilterValues& filter, const Matrix& covariance, double signals);

/// Minus the log of the Occam factor in Laplace's approximation, for weights of prior precision γ:
/// ½ Σ_{a≤b} log(1 + kₐᵦ/γ), and a like term for the degrees. It charges for a steep filter, and so keeps
/// noise from being read as edges.
double occam_cost(const ArrayXX& information, double precision);

/// The derivative of that cost's first term in each eigenvalue, under a fixed filter.
Array occam_gradient(const FilterValues& filter, const ArrayXX& information, double precision);

}  // namespace figlearn::plus
