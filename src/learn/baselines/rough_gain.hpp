#pragma once

#include <span>

#include "graph/changes.hpp"

namespace figlearn::baselines {

/// Judges a sparse graph with no eigendecomposition. To second order, a graph lowers `spectral_misfit` by
/// half the squared norm of the part of the covariance that is a function of its Laplacian. This is that
/// for the functions of degree two. `centred` is as `centred_covariance` gives it.
double rough_gain(const Matrix& centred, std::span<const NodePair> edges);

}  // namespace figlearn::baselines
