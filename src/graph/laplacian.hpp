#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

// A graph is the symmetric matrix of its weights, with a zero diagonal.

/// diag(W 1) - W
Matrix laplacian(const Matrix& weights);

/// -L off the diagonal.
Matrix weights_of_laplacian(const Matrix& laplacian);

/// 1 off the diagonal where the weight exceeds the threshold, else 0.
Matrix edges_above(const Matrix& weights, double threshold);

/// The pairs whose weight is not zero.
Index count_edges(const Matrix& weights);

constexpr Index count_pairs(Index nodes) {
  return nodes * (nodes - 1) / 2;
}

inline void set_edge(Matrix& weights, Index i, Index j, double weight = 1) {
  weights(i, j) = weight;
  weights(j, i) = weight;
}

}  // namespace figlearn
