#pragma once

#include <string>
#include <vector>

#include "graph/laplacian.hpp"
#include "graph/models/model.hpp"
#include "graph/paper_streams.hpp"
#include "graph/scores.hpp"
#include "graph/signals.hpp"
#include "learn/registry.hpp"
#include "linalg/products.hpp"

namespace figlearn::baselines {

/// A graph, a filter and the moments of signals from them.
struct Case {
  Matrix graph;
  Filter filter;
  Moments moments;

  Estimate fit(std::string_view method, const std::vector<std::string>& settings = {}) const {
    return run_method(method, {moments, &filter}, settings);
  }
  Scores score(std::string_view method, const std::vector<std::string>& settings = {}) const {
    const Estimate estimate = fit(method, settings);
    return score_graph(graph, estimate.weights, estimate.adjacency);
  }
};

inline Case case_of(const Matrix& graph, const Filter& filter, const Matrix& noise) {
  return {graph, filter, moments_of(filtered_signals(noise, graph_spectrum(graph), filter))};
}

/// Often disconnected when it is small.
inline Case random_case(std::uint64_t seed, std::size_t nodes, std::size_t signals, std::string_view filter) {
  Random random(seed);
  const Matrix graph = draw_graph("erdos-renyi", {"p=0.25", "nodes=" + std::to_string(nodes)}, random);
  return case_of(graph, make_filter(filter), white_noise(signals, nodes, random));
}

/// With the covariance that endless signals would give.
inline Case exact_case(const Matrix& graph, const Filter& filter) {
  const Spectrum spectrum = graph_spectrum(graph);
  const Matrix root = compose(spectrum.vectors, filter.response(spectrum.values));
  return {graph, filter, {1'000'000, Vector::Zero(graph.rows()), gram(root)}};
}

inline Case paper_case(std::string_view filter, std::size_t nodes, std::uint32_t repeat) {
  return case_of(paper_graph(nodes, static_cast<double>(nodes) / 100, 0.1, repeat), make_filter(filter),
                 paper_noise(500, nodes));
}

/// Connected, with hubs.
inline Matrix hub_graph(const std::vector<std::string>& settings = {"nodes=16"}) {
  Random random(3);
  return draw_graph("barabasi-albert", settings, random);
}

}  // namespace figlearn::baselines
