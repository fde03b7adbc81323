#pragma once

#include "graph/communities.hpp"
#include "learn/method.hpp"
#include "report/page_data.hpp"
#include "report/places.hpp"

// What a page shows of a graph, dense or sparse.
namespace figlearn {

struct DrawnEdge {
  std::size_t from = 0;
  std::size_t to = 0;
  double weight = 0;
  std::optional<EdgeDetail> detail = std::nullopt;

  double size() const { return detail ? std::abs(detail->strength) : weight; }
};

struct DrawnGraph {
  /// The strongest edges, strongest first.
  std::vector<DrawnEdge> edges = {};
  std::size_t edge_count = 0;
  std::vector<std::size_t> degrees = {};
  Partition communities = {};
  bool has_details = false;
  bool is_resampled = false;
};

DrawnGraph graph_to_draw(const Estimate& estimate);
/// The edges among these ascending nodes, which it numbers anew, with the degrees in the whole graph and no
/// communities.
DrawnGraph graph_to_draw(const SparseGraph& graph, const Indices& nodes);

/// As many nodes as a picture holds, ascending: the best-linked one and those nearest to it, on the map if
/// there is one and else along the edges.
Indices part_to_draw(const SparseGraph& graph, const std::optional<Places>& places);

/// A GraphData. `coordinates` is empty, or has a row for each node and a column for each axis.
Json graph_data(const DrawnGraph& graph, const std::vector<std::string>& names, const Matrix& coordinates,
                const std::vector<std::string>& axes);

Json strongest_table(const DrawnGraph& graph, const std::vector<std::string>& names);
Json hub_table(const DrawnGraph& graph, const std::vector<std::string>& names);

/// HistogramData, of the pairs' weights and of the nodes' degrees.
Json histogram_data(const Estimate& estimate);
Json histogram_data(const SparseGraph& graph);
Json degree_data(const DrawnGraph& graph);

}  // namespace figlearn
