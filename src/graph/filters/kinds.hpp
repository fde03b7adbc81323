#pragma once

#include "graph/filters/filter.hpp"

namespace figlearn {

FilterKind heat_filter();
FilterKind normal_filter();
FilterKind highpass_filter();

FilterKind frequency_scaling_filter();
FilterKind frequency_shifting_filter();
FilterKind variance_shifting_filter();
FilterKind hop_filter();

FilterKind diffusion_filter();
FilterKind cosine_filter();
FilterKind power_filter();
FilterKind bandpass_filter();
FilterKind polynomial_filter();

/// Safe to divide by: 1 for a graph without edges.
inline double largest_eigenvalue(const Array& eigenvalues) {
  return eigenvalues.size() > 0 && eigenvalues.maxCoeff() > 0 ? eigenvalues.maxCoeff() : 1;
}

}  // namespace figlearn
