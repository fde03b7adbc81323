#pragma once

#include <functional>

#include "graph/filters/filter.hpp"
#include "graph/sparse_graph.hpp"

namespace figlearn {

/// The polynomial that stands for a filter is off by at most this share of the filter's largest gain.
inline constexpr double polynomial_tolerance = 1e-6;
inline constexpr Index max_polynomial_degree = 500;

/// The fewest Chebyshev coefficients on [0, bound] that keep to the tolerance. Throws InputError if the
/// degree would pass its limit.
Array polynomial_for(const Filter& filter, const Array& eigenvalues, double bound);

/// Turns each row z into z h(L), with no eigenvector. It calls `tick`, unless that is empty, as it goes.
void filter_by_polynomial(Matrix& rows, const SparseGraph& graph, const Filter& filter,
                          const std::function<void()>& tick = nullptr);

}  // namespace figlearn
