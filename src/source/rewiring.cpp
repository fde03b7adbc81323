#include "source/rewiring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "graph/pairs.hpp"

namespace figlearn {

std::vector<Option> rewiring_options() {
  return {integer_option("changes", 0, {0, 1e4}, "how often the graph changes, at even steps along the rows"),
          integer_option("changed_edges", 6, {1, 1e6}, "the edges that appear or vanish at each change")};
}

GraphChange rewire(Matrix& graph, Matrix& weights, Index count, Index row, Random& random) {
  Array of_graph = pairs_of(graph);
  Array of_weights = pairs_of(weights);
  const Indices edges = indices_where(of_weights != 0);
  const Indices free = indices_where(of_graph == 0);
  if (std::ssize(edges) < std::max<Index>(1, count / 2) || std::ssize(free) < count - count / 2) {
    throw std::runtime_error(
        fmt::format("changed_edges = {} is too many for a graph with {} edges and {} free pairs", count,
                    edges.size(), free.size()));
  }
  const Flags was_edge = of_graph != 0;
  const Indices arriving = random_order(free.size(), random);
  for (Index k = 0; k < count - count / 2; ++k) {
    const Index model = edges[random.below(edges.size())];
    of_graph[free[arriving[k]]] = of_graph[model];
    of_weights[free[arriving[k]]] = of_weights[model];
  }
  const Indices leaving = random_order(edges.size(), random);
  for (Index k = 0; k < count / 2; ++k) of_graph[edges[leaving[k]]] = of_weights[edges[leaving[k]]] = 0;

  const Index n = graph.rows();
  graph = matrix_of_pairs(of_graph, n);
  weights = matrix_of_pairs(of_weights, n);
  return {row, row, row, pairs_where(!was_edge && of_graph != 0, n),
          pairs_where(was_edge && of_graph == 0, n)};
}

std::vector<GraphChange> changes_among(std::vector<GraphChange> changes, const Indices& nodes) {
  const auto is_kept = [&](Index node) { return std::ranges::binary_search(nodes, node); };
  const auto place = [&](Index node) { return std::ranges::lower_bound(nodes, node) - nodes.begin(); };
  for (GraphChange& change : changes) {
    for (std::vector<NodePair>* edges : {&change.appeared, &change.vanished}) {
      std::erase_if(*edges,
                    [&](const NodePair& edge) { return !is_kept(edge.first) || !is_kept(edge.second); });
      for (NodePair& edge : *edges) edge = {place(edge.first), place(edge.second)};
    }
  }
  std::erase_if(changes, [](const GraphChange& c) { return c.appeared.empty() && c.vanished.empty(); });
  return changes;
}

}  // namespace figlearn
