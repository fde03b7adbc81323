#include "base/errors.hpp"
#include "conversion.hpp"
#include "data/edge_list.hpp"
#include "functions.hpp"
#include "graph/modules.hpp"
#include "linalg/runtime.hpp"
#include "tasks/learning.hpp"
#include "tasks/model_edges.hpp"

namespace figlearn::python {
namespace {

Json detailed_edge(Index source, Index target, double weight, const EdgeDetail& detail) {
  Json edge =
      Json::array({source, target, weight, detail.sign(), detail.strength, detail.lag, detail.direction});
  if (const auto& stability = detail.stability) {
    for (const double value : {stability->share, stability->lowest, stability->highest})
      edge.push_back(value);
  }
  return edge;
}

Json edges_to_python(const Model& model) {
  const Estimate& estimate = model.estimate;
  const Indices& places = model.columns.nodes;
  Json edges = Json::array();
  for (Index i = 0; i < std::ssize(places); ++i) {
    for (Index j = i + 1; j < std::ssize(places); ++j) {
      if (estimate.adjacency(i, j) == 0) continue;
      const double weight = estimate.weights(i, j);
      edges.push_back(estimate.details
                          ? detailed_edge(places[i], places[j], weight, {*estimate.details, i, j})
                          : Json::array({places[i], places[j], weight}));
    }
  }
  return edges;
}

/// Of a filter of either kind.
Matrix curve_of_filter(const auto& filter) {
  Matrix curve(2, filter.eigenvalues.size());
  curve << filter.eigenvalues.matrix().transpose(), filter.response.matrix().transpose();
  return curve;
}

/// What models of both kinds have.
Json common_fields(const auto& model) {
  const auto& estimate = model.estimate;
  Json fields;
  fields["node_columns"] = model.columns.nodes;
  fields["groups"] = model.groups ? Json(model.groups->names) : Json();
  fields["method"] = model.method;
  fields["names"] = model.columns.names;
  fields["findings"] = estimate.findings;
  fields["warnings"] = estimate.warnings;
  fields["expected_precision"] = estimate.expected_precision ? Json(*estimate.expected_precision) : Json();
  fields["expected_recall"] = estimate.expected_recall ? Json(*estimate.expected_recall) : Json();
  return fields;
}

Json dense_model_to_python(Exchange& exchange, const Model& model) {
  const Estimate& estimate = model.estimate;
  const Columns& columns = model.columns;
  Json fields = common_fields(model);
  fields["communities"] = modular_communities(columns.among_columns(estimate.edge_sizes()));
  fields["edges"] = edges_to_python(model);
  fields["has_memory"] = model.series_model.has_value();
  Json& matrices = fields["matrices"];
  matrices["weights"] = exchange.attach(columns.among_columns(estimate.weights));
  matrices["adjacency"] = exchange.attach(columns.among_columns(estimate.adjacency));
  if (estimate.details) {
    matrices["strengths"] = exchange.attach(columns.among_columns(estimate.details->strength));
    matrices["lags"] = exchange.attach(columns.among_columns(estimate.details->lag));
    if (estimate.details->is_resampled())
      matrices["stabilities"] = exchange.attach(columns.among_columns(estimate.details->stability));
  }
  if (model.groups) matrices["group_strengths"] = exchange.attach(model.groups->strengths);
  if (estimate.filter) matrices["filter"] = exchange.attach(curve_of_filter(*estimate.filter));
  return fields;
}

/// figlearn/_pairs.py reads its matrix "pairs".
Json sparse_model_to_python(Exchange& exchange, const SparseModel& model) {
  SparseGraph graph{std::ssize(model.columns.names), model.estimate.graph.pairs};
  Matrix pairs(std::ssize(graph.pairs), 7);
  Json edges = Json::array();
  for (Index k = 0; k < pairs.rows(); ++k) {
    WeightedPair& pair = graph.pairs[k];
    for (Node* end : {&pair.source, &pair.target}) *end = static_cast<Node>(model.columns.nodes[*end]);
    pairs.row(k) << pair.source, pair.target, pair.weight, pair.is_edge, pair.strength, pair.forward_lag,
        pair.backward_lag;
    if (pair.is_edge) edges.push_back(detailed_edge(pair.source, pair.target, pair.weight, detail_of(pair)));
  }
  Json fields = common_fields(model);
  fields["communities"] = modular_communities(graph);
  fields["edges"] = std::move(edges);
  fields["has_memory"] = model.imputer && model.imputer->is_series();
  fields["matrices"]["pairs"] = exchange.attach(std::move(pairs));
  if (model.filter) fields["matrices"]["filter"] = exchange.attach(curve_of_filter(*model.filter));
  return fields;
}

/// Its nodes are numbered as the table's columns.
Json model_to_python(Exchange& exchange, const ModelFile& file, Facts facts) {
  const Columns& columns = file.columns();
  Json fields = file.sparse ? sparse_model_to_python(exchange, *file.sparse)
                            : dense_model_to_python(exchange, file.model);
  fields["changes"] = nullptr;
  if (const auto& timeline = file.timeline) {
    fields["changes"] = changes_to_python(timeline->changes, columns.nodes);
    std::ranges::copy(facts_of_timeline(*timeline), std::back_inserter(facts));
    std::ranges::copy(timeline->warnings, std::back_inserter(fields["warnings"]));
  }
  fields["facts"] = facts_to_python(facts);
  fields["provenance"] = Json::array();
  for (const auto& [name, text] : file.provenance) fields["provenance"].push_back(Json::array({name, text}));
  fields["axes"] = file.axes;
  if (file.coordinates.size() > 0) {
    Matrix places = Matrix::Constant(std::ssize(columns.names), 2, gap_value);
    places(columns.nodes, Eigen::indexing::all) = file.coordinates;
    fields["matrices"]["coordinates"] = exchange.attach(places);
  }
  return fields;
}

LearnRequest request_from(const Exchange& exchange, const Json& fields) {
  LearnRequest request{.method = fields.at("method"),
                       .settings = fields.at("settings").get<std::vector<std::string>>(),
                       .graph = exchange.bytes(fields.at("graph")),
                       .graph_weights = std::nullopt,
                       .filter = fields.at("filter"),
                       .scaling = fields.at("scale"),
                       .order = fields.at("order"),
                       .folds = fields.at("folds"),
                       .seeks_changes = fields.at("changes")};
  if (!fields.at("graph_weights").is_null())
    request.graph_weights = exchange.matrix(fields.at("graph_weights"));
  for (const auto& [name, share] : {std::pair{"fdr", &request.fdr}, {"density", &request.density}}) {
    if (!fields.at(name).is_null()) *share = fields.at(name).get<double>();
  }
  for (const auto& [name, pairs] :
       {std::pair{"require", &request.required}, {"forbid", &request.forbidden}}) {
    pairs->file = exchange.bytes(fields.at(name).at(0));
    if (const Json& marks = fields.at(name).at(1); !marks.is_null()) pairs->marks = exchange.matrix(marks);
  }
  request.resamples = fields.at("bootstrap");
  request.seed = fields.at("seed");
  request.graph_only = fields.at("graph_only");
  return request;
}

Overwrite overwrite_if(bool force) {
  return force ? Overwrite::allow : Overwrite::refuse;
}

}  // namespace

Json learn_model(Exchange& exchange) {
  const Json& study = exchange.argument(0);
  const Json& first = study.at("tables").at(0);
  const InMemoryTable table = table_from(exchange, first);
  const Json& wishes = exchange.argument(1);
  const LearnRequest request = request_from(exchange, wishes);
  OutputFile output(exchange.bytes(exchange.argument(2)), Overwrite::refuse);
  start_solvers();
  use_threads_of(wishes);
  PythonMonitor monitor(exchange);
  const Learned learned = [&] {
    if (!study.at("is_plain").get<bool>())
      return learn_from(study_from(exchange, study, max_sparse_nodes), request, monitor);
    TableSource source(table, table_options_from(exchange, first));
    return learn_from(source, request, monitor);
  }();
  write_model_file(learned.file, output);
  Json fields = model_to_python(exchange, learned.file, learned.facts);
  fields["like_an_index"] = columns_like_an_index(table);
  return fields;
}

Json load_model(Exchange& exchange) {
  const ModelFile file = read_model_file(exchange.bytes(exchange.argument(0)));
  OutputFile output(exchange.bytes(exchange.argument(1)), Overwrite::refuse);
  write_model_file(file, output);
  return model_to_python(exchange, file, facts_of_model(file));
}

Json save_model(Exchange& exchange) {
  OutputFile output(exchange.bytes(exchange.argument(1)), overwrite_if(exchange.argument(2)));
  output.write(exchange.bytes(exchange.argument(0)));
  output.commit();
  return nullptr;
}

Json save_model_edges(Exchange& exchange) {
  const ModelFile file = read_model_file(exchange.bytes(exchange.argument(0)));
  const bool has_details = exchange.argument(2);
  if (has_details && !file.sparse && !file.model.estimate.details)
    throw InputError("only the methods auto, glasso and correlation give the edges' details");
  OutputFile output(exchange.bytes(exchange.argument(1)), overwrite_if(exchange.argument(3)));
  write_model_edges(output, file, has_details);
  output.commit();
  return nullptr;
}

}  // namespace figlearn::python
