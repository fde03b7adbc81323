#pragma once

#include "learn/method.hpp"

namespace figlearn {

/// The filter of greatest likelihood on the estimate's edges, for a method that has none of its own: h² at
/// each eigenvalue is the signals' variance along its eigenvectors.
FittedFilter fit_filter_to_edges(const Estimate& estimate, const Matrix& covariance);

/// h(L)
Matrix filter_matrix(const FittedFilter& filter);

}  // namespace figlearn
