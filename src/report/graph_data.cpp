#include "report/graph_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "data/edge_list.hpp"
#include "graph/modules.hpp"

namespace figlearn {
namespace {

constexpr std::size_t most_drawn_nodes = 1500;
constexpr std::size_t most_tabled_lines = 10;
constexpr std::size_t histogram_bins = 40;

bool is_stronger_edge(const DrawnEdge& a, const DrawnEdge& b) {
  return a.size() > b.size();
}

/// Keeps the strongest edges as a heap, with the weakest of them on top.
void add_drawn_edge(DrawnGraph& graph, const DrawnEdge& edge) {
  // More would be a grey blot, and slow to draw.
  const std::size_t most_edges = std::max<std::size_t>(5000, 2 * graph.degrees.size());
  ++graph.edge_count;
  graph.edges.push_back(edge);
  std::ranges::push_heap(graph.edges, is_stronger_edge);
  if (graph.edges.size() <= most_edges) return;
  std::ranges::pop_heap(graph.edges, is_stronger_edge);
  graph.edges.pop_back();
}

/// The nodes by rising key, and in their own order where keys are equal.
Indices nodes_ranked_by(std::size_t count, const auto& key) {
  Indices nodes(count);
  std::iota(nodes.begin(), nodes.end(), 0);
  std::ranges::stable_sort(nodes, {}, key);
  return nodes;
}

/// Breadth first from each of the starts in turn, until a picture is full.
Indices nodes_reached_from(const Indices& starts, const std::vector<Indices>& neighbours) {
  Indices reached;
  std::vector<bool> is_reached(neighbours.size());
  const auto reach = [&](Index node) {
    if (is_reached[node] || reached.size() == most_drawn_nodes) return;
    is_reached[node] = true;
    reached.push_back(node);
  };
  std::size_t next = 0;
  for (const Index start : starts) {
    for (reach(start); next < reached.size(); ++next) std::ranges::for_each(neighbours[reached[next]], reach);
  }
  return reached;
}

std::string lag_text(const EdgeDetail& detail, const std::string& source, const std::string& target) {
  if (detail.lag == 0) return "";
  const std::string rows = counted(detail.lag, "row");
  if (detail.direction == "both") return fmt::format("{}, both ways", rows);
  return fmt::format("{} leads by {}", detail.direction == "forward" ? source : target, rows);
}

class WeightHistogram {
 public:
  WeightHistogram(double least, double greatest)
      : low_(std::min(0.0, least)), high_(std::max(0.0, greatest)) {
    if (high_ == low_) high_ = 1;
  }

  void add(double weight, bool is_edge) {
    const double share = (weight - low_) / (high_ - low_);
    if (!std::isfinite(share)) return;
    ++(is_edge ? edges_
               : others_)[std::min(histogram_bins - 1, static_cast<std::size_t>(share * histogram_bins))];
  }

  Json data() const { return {{"low", low_}, {"high", high_}, {"edges", edges_}, {"others", others_}}; }

 private:
  double low_;
  double high_;
  std::vector<std::size_t> edges_ = std::vector<std::size_t>(histogram_bins);
  std::vector<std::size_t> others_ = edges_;
};

}  // namespace

DrawnGraph graph_to_draw(const Estimate& estimate) {
  const std::size_t n = estimate.adjacency.rows();
  const std::optional<EdgeDetails>& details = estimate.details;
  DrawnGraph graph{.degrees = std::vector<std::size_t>(n),
                   .communities = modular_communities(estimate.edge_sizes()),
                   .has_details = details.has_value(),
                   .is_resampled = details && details->is_resampled()};
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i + 1; j < n; ++j) {
      if (estimate.adjacency(i, j) == 0) continue;
      ++graph.degrees[i];
      ++graph.degrees[j];
      DrawnEdge edge{i, j, estimate.weights(i, j)};
      if (details) edge.detail.emplace(*details, i, j);
      add_drawn_edge(graph, edge);
    }
  }
  std::ranges::sort_heap(graph.edges, is_stronger_edge);
  return graph;
}

DrawnGraph graph_to_draw(const SparseGraph& graph, const Indices& nodes) {
  const std::size_t absent = nodes.size();
  std::vector<std::size_t> places(graph.nodes, absent);
  for (std::size_t k = 0; k < nodes.size(); ++k) places[nodes[k]] = k;
  DrawnGraph drawn{.degrees = std::vector<std::size_t>(nodes.size()), .has_details = true};
  for (const WeightedPair& pair : graph.pairs) {
    if (!pair.is_edge) continue;
    const std::size_t from = places[pair.source];
    const std::size_t to = places[pair.target];
    if (from != absent) ++drawn.degrees[from];
    if (to != absent) ++drawn.degrees[to];
    if (from != absent && to != absent) add_drawn_edge(drawn, {from, to, pair.weight, detail_of(pair)});
  }
  std::ranges::sort_heap(drawn.edges, is_stronger_edge);
  return drawn;
}

Indices part_to_draw(const SparseGraph& graph, const std::optional<Places>& places) {
  std::vector<Indices> neighbours(graph.nodes);
  for (const WeightedPair& pair : graph.pairs) {
    if (!pair.is_edge) continue;
    neighbours[pair.source].push_back(pair.target);
    neighbours[pair.target].push_back(pair.source);
  }
  const Indices hubs =
      nodes_ranked_by(graph.nodes, [&](Index node) { return -std::ssize(neighbours[node]); });
  Indices part;
  if (places) {
    const auto distance = [&on_map = *places, centre = hubs.front()](Index node) {
      return std::max(on_map.aspect * std::abs(on_map.x[node] - on_map.x[centre]),
                      std::abs(on_map.y[node] - on_map.y[centre]));
    };
    part = nodes_ranked_by(graph.nodes, distance);
    part.resize(std::min(part.size(), most_drawn_nodes));
  } else {
    part = nodes_reached_from(hubs, neighbours);
  }
  std::ranges::sort(part);
  return part;
}

Json graph_data(const DrawnGraph& graph, const std::vector<std::string>& names, const Matrix& coordinates,
                const std::vector<std::string>& axes) {
  Json data{{"names", names},           {"edge_count", graph.edge_count},
            {"degrees", graph.degrees}, {"communities", graph.communities},
            {"edges", Json::array()},   {"places", nullptr}};
  for (const DrawnEdge& edge : graph.edges) {
    data["edges"].push_back({edge.from, edge.to, rounded(edge.size(), 3)});
    if (const auto& detail = edge.detail)
      data["details"].push_back({rounded(detail->strength, 2), detail->lag, detail->direction});
  }
  if (const std::optional<Places> places = places_of(coordinates, axes)) {
    data["places"] = {{"x", rounded(places->x, 9)},
                      {"y", rounded(places->y, 9)},
                      {"x_name", label_text(places->x_name)},
                      {"y_name", label_text(places->y_name)},
                      {"aspect", places->aspect}};
  }
  return data;
}

Json strongest_table(const DrawnGraph& graph, const std::vector<std::string>& names) {
  Grid grid{{{"between"}, {"and"}, {"weight", true}}, {}, {}};
  if (graph.has_details)
    grid = {{{"between"}, {"and"}, {"weight", true}, {"strength", true}, {"lag"}}, {}, {}};
  if (graph.is_resampled)
    grid.columns.insert(grid.columns.end(), {{"stability", true}, {"95% interval", true}});
  for (const auto& [from, to, weight, detail] :
       std::span(graph.edges).first(std::min(most_tabled_lines, graph.edges.size()))) {
    grid.lines.push_back({{{names[from]}, {names[to]}, {fmt::format("{:#.4g}", weight)}}});
    if (!detail) continue;
    std::vector<Grid::Cell>& cells = grid.lines.back().cells;
    cells.push_back({fmt::format("{:+.2f}", detail->strength)});
    cells.push_back({lag_text(*detail, names[from], names[to])});
    if (const auto& stability = detail->stability) {
      cells.push_back({fmt::format("{:.2f}", stability->share)});
      cells.push_back({fmt::format("{:+.2f} to {:+.2f}", stability->lowest, stability->highest)});
    }
  }
  return table_data(grid);
}

Json hub_table(const DrawnGraph& graph, const std::vector<std::string>& names) {
  Grid grid{{{"node"}, {"edges", true}}, {}, {}};
  const Indices hubs =
      nodes_ranked_by(names.size(), [&](Index node) { return -static_cast<Index>(graph.degrees[node]); });
  for (const Index node : std::span(hubs).first(std::min(most_tabled_lines, hubs.size()))) {
    if (graph.degrees[node] > 0) grid.lines.push_back({{{names[node]}, {count_text(graph.degrees[node])}}});
  }
  return table_data(grid);
}

Json histogram_data(const Estimate& estimate) {
  WeightHistogram histogram(estimate.weights.minCoeff(), estimate.weights.maxCoeff());
  for (Index i = 0; i < estimate.weights.rows(); ++i) {
    for (Index j = i + 1; j < estimate.weights.rows(); ++j)
      histogram.add(estimate.weights(i, j), estimate.adjacency(i, j) != 0);
  }
  return histogram.data();
}

Json histogram_data(const SparseGraph& graph) {
  float least = 0;
  float greatest = 0;
  for (const WeightedPair& pair : graph.pairs) {
    least = std::min(least, pair.weight);
    greatest = std::max(greatest, pair.weight);
  }
  WeightHistogram histogram(least, greatest);
  for (const WeightedPair& pair : graph.pairs) histogram.add(pair.weight, pair.is_edge);
  return histogram.data();
}

Json degree_data(const DrawnGraph& graph) {
  const std::size_t greatest = std::ranges::max(graph.degrees);
  const std::size_t width = greatest / histogram_bins + 1;
  std::vector<std::size_t> counts(greatest / width + 1);
  for (const std::size_t degree : graph.degrees) ++counts[degree / width];
  return {{"low", -0.5},
          {"high", static_cast<double>(width * counts.size()) - 0.5},
          {"edges", counts},
          {"others", Json::array()}};
}

}  // namespace figlearn
