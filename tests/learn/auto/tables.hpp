#pragma once

#include "graph/pairs.hpp"
#include "support/signals.hpp"

namespace figlearn::automatic {

using testing::heat_on;
using testing::largest_difference;
using testing::markov_covariance;
using testing::ring_graph;

/// The partial correlation of the first two nodes given the rest, by inversion.
inline double partial_by_inverse(const Matrix& covariance, const Indices& nodes) {
  const Matrix precision = Gaussian(covariance(nodes, nodes)).precision();
  return -precision(0, 1) / std::sqrt(precision(0, 0) * precision(1, 1));
}

}  // namespace figlearn::automatic
