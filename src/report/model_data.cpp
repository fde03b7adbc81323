#include "report/model_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "graph/modules.hpp"
#include "report/graph_data.hpp"
#include "report/series_data.hpp"
#include "report/timeline_data.hpp"

namespace figlearn {
namespace {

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

Json filling_data(const ModelFile& file, const Indices& shown) {
  constexpr std::size_t most_values = 50'000;
  const std::size_t count =
      std::min(file.fills.examples.size(), most_values / std::max<std::size_t>(1, shown.size()));
  Json signals = Json::array();
  for (const Example& example : std::span(file.fills.examples).first(count)) {
    const Array inferred = example.inferred(shown);
    const Array truth = example.truth(shown);
    Json signal{{"title", label_text(example.label)},
                {"known", Json::array()},
                {"inferred", rounded(values_of(inferred), 6)},
                {"truth", nullptr}};
    for (std::size_t k = 0; k < shown.size(); ++k) {
      if (!is_gap(example.known[shown[k]])) signal["known"].push_back(k);
    }
    if (!truth.isNaN().all()) signal["truth"] = rounded(values_of(truth), 6);
    signals.push_back(std::move(signal));
  }
  return {
      {"errors", errors_table(file)}, {"signals", signals}, {"estimator", label_text(file.fills.estimator)}};
}

/// Of a model of either kind.
Json model_facts(const auto& model, std::size_t edges) {
  Json facts = Json::array(
      {named_text("method", label_text(model.method)), named_text("nodes", count_text(model.nodes())),
       named_text("edges", count_text(edges)), named_text("rows learned from", count_text(model.rows))});
  for (const auto& [name, share] : {std::pair{"expected precision", model.estimate.expected_precision},
                                    std::pair{"expected recall", model.estimate.expected_recall}}) {
    if (share) facts.push_back(named_text(name, fmt::format("{:.2f}", *share)));
  }
  if (model.groups) facts.push_back(named_text("groups", count_text(model.groups->names.size())));
  return facts;
}

Json dense_page_data(const ModelFile& file, const std::vector<std::string>& names) {
  constexpr std::size_t most_cells = 400;
  const Model& model = file.model;
  const Estimate& estimate = model.estimate;
  const DrawnGraph graph = graph_to_draw(estimate);
  Json page{{"facts", model_facts(model, graph.edge_count)}, {"notices", estimate.warnings}};
  if (model.series_model)
    page["facts"].push_back(named_text("memory", series::describe(*model.series_model)));
  page["model"] = {
      {"graph", graph_data(graph, names, file.coordinates, file.axes)},
      {"weights", matrix_data(estimate.weights, most_cells)},
      {"adjacency", matrix_data(estimate.adjacency, most_cells)},
      {"histogram", histogram_data(estimate)},
      {"strongest", strongest_table(graph, names)},
      {"findings", estimate.findings},
      {"filter", estimate.filter ? curve_data(estimate.filter->eigenvalues, estimate.filter->response)
                                 : curve_data({}, {})},
      {"loss", loss_data(estimate.loss)},
  };
  if (estimate.details)
    page["model"]["strengths"] = signed_matrix_data(estimate.details->strength, most_cells);
  return page;
}

/// `shown` holds the nodes to draw.
Json sparse_page_data(const ModelFile& file, const SparseModel& model, const Indices& shown,
                      const std::vector<std::string>& names) {
  const SparseGraph& graph = model.estimate.graph;
  const DrawnGraph whole = graph_to_draw(graph, indices_where(Flags::Ones(graph.nodes)));
  DrawnGraph part = graph_to_draw(graph, shown);
  const Partition communities = modular_communities(graph);
  // The few colours go to the largest of the communities that are in sight.
  for (const Index node : shown) part.communities.push_back(communities[node]);
  part.communities = numbered_by_size(part.communities);
  std::vector<std::string> shown_names;
  for (const Index node : shown) shown_names.push_back(names[node]);
  const Matrix places =
      file.coordinates.size() > 0 ? Matrix(file.coordinates(shown, Eigen::indexing::all)) : Matrix();

  Json page{{"facts", model_facts(model, whole.edge_count)}, {"notices", model.estimate.warnings}};
  if (model.imputer && model.imputer->is_series()) page["facts"].push_back(named_text("memory", "1 row"));
  page["model"] = {
      {"graph", graph_data(part, shown_names, places, file.axes)},
      {"sparse",
       {{"nodes", graph.nodes}, {"degrees", degree_data(whole)}, {"hubs", hub_table(whole, names)}}},
      {"histogram", histogram_data(graph)},
      {"strongest", strongest_table(whole, names)},
      {"findings", model.estimate.findings},
      {"filter",
       model.filter ? curve_data(model.filter->eigenvalues, model.filter->response) : curve_data({}, {})},
      {"loss", loss_data({})},
  };
  return page;
}

}  // namespace

Json model_data(const ModelFile& file) {
  std::vector<std::string> names = file.columns().node_names();
  for (std::string& name : names) name = label_text(name, 80);
  const Indices shown =
      file.sparse ? part_to_draw(file.sparse->estimate.graph, places_of(file.coordinates, file.axes))
                  : indices_where(Flags::Ones(std::ssize(names)));
  Json page = file.sparse ? sparse_page_data(file, *file.sparse, shown, names) : dense_page_data(file, names);
  page["kind"] = file.kind;
  page["provenance"] = Json::array();
  for (const auto& [name, text] : file.provenance) page["provenance"].push_back(named_text(name, text));
  if (file.timeline) page["model"]["timeline"] = timeline_data(*file.timeline, names);
  if (!file.fills.examples.empty() || !file.fills.errors.empty()) page["filling"] = filling_data(file, shown);
  if (file.fills.series) page["model"]["series"] = series_data(*file.fills.series, names);
  return page;
}

}  // namespace figlearn
