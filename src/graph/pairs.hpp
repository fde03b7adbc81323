#pragma once

#include "graph/laplacian.hpp"

namespace figlearn {

// A value for each pair of nodes is an Array, with the pairs i < j in row-major order.

/// The values of node i's pairs with the later nodes.
template <typename Pairs>
auto pairs_after(Pairs& pairs, Index i, Index nodes) {
  return pairs.segment(count_pairs(nodes) - count_pairs(nodes - i), nodes - 1 - i);
}

/// The entries above the diagonal.
Array pairs_of(const Matrix& a);

/// Symmetric, with a zero diagonal.
Matrix matrix_of_pairs(const Array& pairs, Index nodes);

/// L(w)
Matrix laplacian_of_pairs(const Array& weights, Index nodes);

/// Each node's sum over its pairs.
Array degrees_of_pairs(const Array& weights, Index nodes);

/// xᵢ + xⱼ and xᵢ - xⱼ, from a value for each node.
Array pair_sums(const Array& x);
Array pair_differences(const Array& x);

/// Aᵢᵢ + Aⱼⱼ - 2Aᵢⱼ: the gradient of tr(A L(w)) in w, and for a covariance the variance of xᵢ - xⱼ.
Array pair_distances(const Matrix& a);

}  // namespace figlearn
