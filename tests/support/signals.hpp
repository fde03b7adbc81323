#pragma once

#include "graph/laplacian.hpp"
#include "graph/signals.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/moments.hpp"
#include "linalg/products.hpp"
#include "support/matrices.hpp"
#include "table/observations.hpp"

namespace figlearn::testing {

inline Matrix ring_graph(Index nodes) {
  Matrix graph = Matrix::Zero(nodes, nodes);
  for (Index i = 0; i < nodes; ++i) set_edge(graph, i, (i + 1) % nodes);
  return graph;
}

/// Heat-filtered noise on a ring.
inline Matrix ring_signals(Index rows, Index nodes, std::uint64_t seed) {
  Random random(seed);
  return filtered_signals(white_noise(rows, nodes, random), graph_spectrum(ring_graph(nodes)),
                          make_filter("heat", {"scale=0.6"}));
}

inline Matrix with_gaps(Matrix table, double share, std::uint64_t seed) {
  Random random(seed);
  for (double& value : values_of(table)) {
    if (random.uniform() < share) value = gap_value;
  }
  return table;
}

inline Observations observations_of(const Matrix& table) {
  Observations result{"table", {}, rows_of(table)};
  for (Index j = 0; j < table.cols(); ++j) result.columns.push_back("c" + std::to_string(j));
  return result;
}

/// White noise through the heat kernel exp(-0.2 L).
inline Matrix heat_on(const Matrix& graph, const Matrix& noise) {
  const auto [values, vectors] = graph_spectrum(graph);
  return noise * compose(vectors, (-0.2 * values).exp());
}

inline Matrix markov_covariance(const Matrix& graph) {
  return correlation_of(Gaussian(with_ridge(laplacian(graph), 1)).precision());
}

}  // namespace figlearn::testing
