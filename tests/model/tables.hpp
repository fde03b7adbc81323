#pragma once

#include <algorithm>
#include <cmath>

#include "graph/laplacian.hpp"
#include "graph/signals.hpp"
#include "learn/registry.hpp"
#include "linalg/products.hpp"
#include "model/training.hpp"
#include "support/matrices.hpp"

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

inline Learner learner_named(std::string_view name, const std::vector<std::string>& settings = {}) {
  const Method& method = find_method(name);
  return {&method, parse_settings(method.options, settings)};
}

inline Training train_on(const Matrix& table, const Learner& learner = learner_named("correlation")) {
  StageMonitor silent;
  return train(observations_of(table), learner, silent);
}

}  // namespace figlearn::testing
