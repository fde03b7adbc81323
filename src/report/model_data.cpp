#include "report/model_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <queue>

#include "base/text.hpp"
#include "graph/modules.hpp"
#include "report/places.hpp"
#include "report/series_data.hpp"
#include "report/timeline_data.hpp"

namespace figlearn {
namespace {

struct DrawnEdge {
  /// The size of its strength where that is known, and else its weight.
  double size;
  std::size_t from;
  std::size_t to;

  bool operator<(const DrawnEdge& weaker) const { return size > weaker.size; }
};

struct DrawnGraph {
  /// The strongest edges, strongest first.
  std::vector<DrawnEdge> edges;
  std::size_t edge_count = 0;
  std::vector<std::size_t> degrees;
};

DrawnGraph graph_to_draw(const Estimate& estimate) {
  const std::size_t n = estimate.adjacency.rows();
  // More would be a grey blot, and slow to draw.
  const std::size_t most_edges = std::max<std::size_t>(5000, 2 * n);
  DrawnGraph graph{{}, 0, std::vector<std::size_t>(n)};
  std::priority_queue<DrawnEdge> weakest_on_top;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i + 1; j < n; ++j) {
      if (estimate.adjacency(i, j) == 0) continue;
      ++graph.edge_count;
      ++graph.degrees[i];
      ++graph.degrees[j];
      const double size =
          estimate.details ? std::abs(estimate.details->strength(i, j)) : estimate.weights(i, j);
      weakest_on_top.push({size, i, j});
      if (weakest_on_top.size() > most_edges) weakest_on_top.pop();
    }
  }
  for (; !weakest_on_top.empty(); weakest_on_top.pop()) graph.edges.push_back(weakest_on_top.top());
  std::reverse(graph.edges.begin(), graph.edges.end());
  return graph;
}

Json drawn_graph_data(const Estimate& estimate, const DrawnGraph& graph,
                      const std::vector<std::string>& names, const Matrix& coordinates,
                      const std::vector<std::string>& axes) {
  Json data{{"names", names},           {"edge_count", graph.edge_count},
            {"degrees", graph.degrees}, {"communities", modular_communities(estimate.edge_sizes())},
            {"edges", Json::array()},   {"places", nullptr}};
  const std::optional<EdgeDetails>& details = estimate.details;
  for (const DrawnEdge& edge : graph.edges) {
    data["edges"].push_back({edge.from, edge.to, rounded(edge.size, 3)});
    if (!details) continue;
    const EdgeDetail detail(*details, edge.from, edge.to);
    data["details"].push_back({rounded(detail.strength, 2), detail.lag, detail.direction});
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

std::string lag_text(const EdgeDetail& detail, const std::string& source, const std::string& target) {
  if (detail.lag == 0) return "";
  const std::string rows = counted(detail.lag, "row");
  if (detail.direction == "both") return fmt::format("{}, both ways", rows);
  return fmt::format("{} leads by {}", detail.direction == "forward" ? source : target, rows);
}

Json strongest_table(const Estimate& estimate, const DrawnGraph& graph,
                     const std::vector<std::string>& names) {
  Grid grid{{{"between"}, {"and"}, {"weight", true}}, {}, {}};
  if (estimate.details)
    grid = {{{"between"}, {"and"}, {"weight", true}, {"strength", true}, {"lag"}}, {}, {}};
  if (estimate.details && estimate.details->is_resampled())
    grid.columns.insert(grid.columns.end(), {{"stability", true}, {"95% interval", true}});
  for (const auto& [size, from, to] :
       std::span(graph.edges).first(std::min<std::size_t>(10, graph.edges.size()))) {
    const std::string weight = fmt::format("{:#.4g}", estimate.weights(from, to));
    if (estimate.details) {
      const EdgeDetail detail(*estimate.details, from, to);
      grid.lines.push_back({{{names[from]},
                             {names[to]},
                             {weight},
                             {fmt::format("{:+.2f}", detail.strength)},
                             {lag_text(detail, names[from], names[to])}}});
      if (const auto& stability = detail.stability) {
        grid.lines.back().cells.push_back({fmt::format("{:.2f}", stability->share)});
        grid.lines.back().cells.push_back(
            {fmt::format("{:+.2f} to {:+.2f}", stability->lowest, stability->highest)});
      }
    } else {
      grid.lines.push_back({{{names[from]}, {names[to]}, {weight}}});
    }
  }
  return table_data(grid);
}

Json histogram_data(const Estimate& estimate) {
  constexpr std::size_t bins = 40;
  const double low = std::min(0.0, estimate.weights.minCoeff());
  double high = std::max(0.0, estimate.weights.maxCoeff());
  if (high == low) high = 1;
  std::vector<std::size_t> edges(bins);
  std::vector<std::size_t> others(bins);
  for (Index i = 0; i < estimate.weights.rows(); ++i) {
    for (Index j = i + 1; j < estimate.weights.rows(); ++j) {
      const double share = (estimate.weights(i, j) - low) / (high - low);
      if (!std::isfinite(share)) continue;
      ++(estimate.adjacency(i, j) != 0 ? edges
                                       : others)[std::min(bins - 1, static_cast<std::size_t>(share * bins))];
    }
  }
  return {{"low", low}, {"high", high}, {"edges", edges}, {"others", others}};
}

Json errors_table(const ModelFile& file) {
  Grid grid{{{"estimator"}, {"mean squared error", true}, {"truth within the 95% interval", true}}, {}, {}};
  const auto show = [](double error) { return std::isnan(error) ? "" : fmt::format("{:#.4g}", error); };
  for (const EstimatorError& error : file.fills.errors) {
    const std::string coverage =
        std::isnan(error.coverage) ? "" : fmt::format("{:.1f}%", 100 * error.coverage);
    grid.lines.push_back({{{error.estimator}, {show(error.mean), show(error.deviation)}, {coverage}}});
  }
  grid.notes = {"± gives the standard deviation over the rows.",
                "The estimators sample and mean are yardsticks that use no graph."};
  if (!file.fills.errors.empty() && file.fills.errors.back().estimator == "line")
    grid.notes.emplace_back("So is line, which joins each node's known values in time.");
  return table_data(grid);
}

Json filling_data(const ModelFile& file) {
  constexpr std::size_t most_values = 50'000;
  const std::size_t count =
      std::min(file.fills.examples.size(), most_values / std::max<std::size_t>(1, file.model.nodes()));
  Json signals = Json::array();
  for (const Example& example : std::span(file.fills.examples).first(count)) {
    Json signal{{"title", label_text(example.label)},
                {"known", Json::array()},
                {"inferred", rounded(values_of(example.inferred), 6)},
                {"truth", nullptr}};
    for (Index node = 0; node < example.known.size(); ++node) {
      if (!is_gap(example.known[node])) signal["known"].push_back(node);
    }
    if (!example.truth.isNaN().all()) signal["truth"] = rounded(values_of(example.truth), 6);
    signals.push_back(std::move(signal));
  }
  return {
      {"errors", errors_table(file)}, {"signals", signals}, {"estimator", label_text(file.fills.estimator)}};
}

Json model_facts(const Model& model, const DrawnGraph& graph) {
  Json facts = Json::array({named_text("method", label_text(model.method)),
                            named_text("nodes", count_text(model.nodes())),
                            named_text("edges", count_text(graph.edge_count)),
                            named_text("rows learned from", count_text(model.rows))});
  for (const auto& [name, share] : {std::pair{"expected precision", model.estimate.expected_precision},
                                    std::pair{"expected recall", model.estimate.expected_recall}}) {
    if (share) facts.push_back(named_text(name, fmt::format("{:.2f}", *share)));
  }
  if (model.groups) facts.push_back(named_text("groups", count_text(model.groups->names.size())));
  if (model.series_model) facts.push_back(named_text("memory", series::describe(*model.series_model)));
  return facts;
}

}  // namespace

Json graph_data(const Estimate& estimate, const std::vector<std::string>& names, const Matrix& coordinates,
                const std::vector<std::string>& axes) {
  return drawn_graph_data(estimate, graph_to_draw(estimate), names, coordinates, axes);
}

Json model_data(const ModelFile& file) {
  constexpr std::size_t most_cells = 400;
  const Estimate& estimate = file.model.estimate;
  std::vector<std::string> names = file.model.columns.node_names();
  for (std::string& name : names) name = label_text(name, 80);
  const DrawnGraph graph = graph_to_draw(estimate);

  Json page{{"kind", file.kind},
            {"facts", model_facts(file.model, graph)},
            {"notices", estimate.warnings},
            {"provenance", Json::array()}};
  for (const auto& [name, text] : file.provenance) page["provenance"].push_back(named_text(name, text));
  page["model"] = {
      {"graph", drawn_graph_data(estimate, graph, names, file.coordinates, file.axes)},
      {"weights", matrix_data(estimate.weights, most_cells)},
      {"adjacency", matrix_data(estimate.adjacency, most_cells)},
      {"histogram", histogram_data(estimate)},
      {"strongest", strongest_table(estimate, graph, names)},
      {"findings", estimate.findings},
      {"filter", estimate.filter ? curve_data(estimate.filter->eigenvalues, estimate.filter->response)
                                 : curve_data({}, {})},
      {"loss", loss_data(estimate.loss)},
  };
  if (estimate.details)
    page["model"]["strengths"] = signed_matrix_data(estimate.details->strength, most_cells);
  if (file.timeline) page["model"]["timeline"] = timeline_data(*file.timeline, names);
  if (!file.fills.examples.empty() || !file.fills.errors.empty()) page["filling"] = filling_data(file);
  if (file.fills.series) page["model"]["series"] = series_data(*file.fills.series, names);
  return page;
}

}  // namespace figlearn
