#pragma once

#include "graph/laplacian.hpp"
#include "graph/sparse_graph.hpp"

namespace figlearn::testing {

/// The weights of all the pairs that the graph lists.
inline Matrix matrix_of(const SparseGraph& graph) {
  Matrix weights = Matrix::Zero(graph.nodes, graph.nodes);
  for (const WeightedPair& pair : graph.pairs) set_edge(weights, pair.source, pair.target, pair.weight);
  return weights;
}

}  // namespace figlearn::testing
