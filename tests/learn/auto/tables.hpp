#pragma once

#include "graph/pairs.hpp"
#include "graph/signals.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/products.hpp"
#include "support/matrices.hpp"

namespace figlearn::automatic {

using testing::largest_difference;

inline Matrix ring_of(Index n) {
  Matrix ring = Matrix::Zero(n, n);
  for (Index i = 0; i < n; ++i) ring(i, (i + 1) % n) = ring((i + 1) % n, i) = 1;
  return ring;
}

/// White noise through the heat kernel exp(-0.2 L).
inline Matrix heat_on(const Matrix& graph, const Matrix& noise) {
  const auto [values, vectors] = graph_spectrum(graph);
  return noise * compose(vectors, (-0.2 * values).exp());
}

/// The partial correlation of the first two nodes given the rest, by inversion.
inline double partial_by_inverse(const Matrix& covariance, const Indices& nodes) {
  const Matrix precision = Gaussian(covariance(nodes, nodes)).precision();
  return -precision(0, 1) / std::sqrt(precision(0, 0) * precision(1, 1));
}

}  // namespace figlearn::automatic
