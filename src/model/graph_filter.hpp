#pragma once

#include "learn/method.hpp"

namespace figlearn {

/// The filter of greatest likelihood on the estimate's edges, for a method that has none of its own: h² at
/// each eigenvalue is the signals' variance along its eigenvectors.
FittedFilter fit_filter_to_edges(const Estimate& estimate, const Matrix& covariance);

/// The same, or else a filter on a dense graph that also allows for negative edges, uneven variances and
/// common factors, if Akaike's criterion prefers that. It searches for no edges, and takes five
/// decompositions.
FittedFilter fit_filter_around_edges(const Estimate& estimate, const Moments& moments);

/// h(L)
Matrix filter_matrix(const FittedFilter& filter);

}  // namespace figlearn
