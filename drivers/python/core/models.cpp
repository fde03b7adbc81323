#include "base/errors.hpp"
#include "bindings.hpp"
#include "conversion.hpp"
#include "linalg/runtime.hpp"
#include "tasks/learning.hpp"
#include "tasks/model_edges.hpp"

namespace figlearn::python {
namespace {

nb::list edges_to_python(const Model& model) {
  const Estimate& estimate = model.estimate;
  const Indices& places = model.columns.nodes;
  nb::list edges;
  for (Index i = 0; i < std::ssize(places); ++i) {
    for (Index j = i + 1; j < std::ssize(places); ++j) {
      if (estimate.adjacency(i, j) == 0) continue;
      if (!estimate.details) {
        edges.append(nb::make_tuple(places[i], places[j], estimate.weights(i, j)));
        continue;
      }
      const EdgeDetail detail(*estimate.details, i, j);
      edges.append(nb::make_tuple(places[i], places[j], estimate.weights(i, j), detail.sign(),
                                  detail.strength, detail.lag, detail.direction));
    }
  }
  return edges;
}

nb::dict matrices_to_python(const ModelFile& file) {
  const Estimate& estimate = file.model.estimate;
  const Columns& columns = file.model.columns;
  const FittedFilter& filter = file.model.filter();
  nb::dict matrices;
  matrices["weights"] = to_python(columns.among_columns(estimate.weights));
  matrices["adjacency"] = to_python(columns.among_columns(estimate.adjacency));
  if (estimate.details) {
    matrices["strengths"] = to_python(columns.among_columns(estimate.details->strength));
    matrices["lags"] = to_python(columns.among_columns(estimate.details->lag));
  }
  Matrix curve(2, filter.eigenvalues.size());
  curve << filter.eigenvalues.matrix().transpose(), filter.response.matrix().transpose();
  matrices["filter"] = to_python(curve);
  if (file.coordinates.size() > 0) {
    Matrix places = Matrix::Constant(std::ssize(columns.names), 2, gap_value);
    places(columns.nodes, Eigen::all) = file.coordinates;
    matrices["coordinates"] = to_python(places);
  }
  return matrices;
}

/// Its nodes are numbered as the table's columns.
nb::dict model_to_python(const ModelFile& file, Facts facts) {
  const Estimate& estimate = file.model.estimate;
  std::vector<std::string> warnings = estimate.warnings;
  nb::dict fields;
  fields["changes"] = nb::none();
  if (const auto& timeline = file.timeline) {
    fields["changes"] = to_python(timeline->changes, file.model.columns.nodes);
    std::ranges::copy(facts_of_timeline(*timeline), std::back_inserter(facts));
    std::ranges::copy(timeline->warnings, std::back_inserter(warnings));
  }
  nb::list lines;
  for (const auto& [heading, text] : facts) lines.append(nb::make_tuple(heading, to_python(text)));
  nb::dict provenance;
  for (const auto& [name, text] : file.provenance) provenance[to_python(name)] = to_python(text);
  fields["facts"] = lines;
  fields["provenance"] = provenance;
  fields["method"] = to_python(file.model.method);
  fields["names"] = to_python(file.model.columns.names);
  fields["axes"] = to_python(file.axes);
  fields["matrices"] = matrices_to_python(file);
  fields["edges"] = edges_to_python(file.model);
  fields["findings"] = to_python(estimate.findings);
  fields["warnings"] = to_python(warnings);
  fields["expected_precision"] = estimate.expected_precision;
  fields["expected_recall"] = estimate.expected_recall;
  fields["has_memory"] = file.model.memory.has_value();
  return fields;
}

LearnRequest request_from(nb::handle fields) {
  LearnRequest request{.method = field<std::string>(fields, "method"),
                       .settings = field<std::vector<std::string>>(fields, "settings"),
                       .graph = field<std::filesystem::path>(fields, "graph"),
                       .graph_weights = std::nullopt,
                       .filter = field<std::string>(fields, "filter"),
                       .scaling = field<std::string>(fields, "scale"),
                       .order = field<std::string>(fields, "order"),
                       .folds = field<std::size_t>(fields, "folds")};
  if (const nb::object weights = fields["graph_weights"]; !weights.is_none())
    request.graph_weights = matrix_from(weights);
  return request;
}

nb::dict learn_model(nb::handle table_fields, nb::handle request_fields, const std::filesystem::path& path,
                     nb::handle report) {
  const MemoryTable table = table_from(table_fields);
  TableSource source(table, table_options_from(table_fields));
  const LearnRequest request = request_from(request_fields);
  const bool seeks_changes = field<bool>(request_fields, "changes");
  const auto threads = field<std::optional<std::size_t>>(request_fields, "threads");
  const Learned learned = without_gil([&] {
    const Learner learner = request.learner(source.info().nodes);
    OutputFile output(path, Overwrite::refuse);
    start_solvers();
    use_threads(threads.value_or(threads_from_environment()));
    PythonMonitor monitor(report);
    Learned result = learn_from(source, request, learner, seeks_changes, monitor);
    write_model_file(result.file, output);
    return result;
  });
  nb::dict fields = model_to_python(learned.file, learned.facts);
  fields["like_an_index"] = to_python(columns_like_an_index(table));
  return fields;
}

nb::dict load_model(const std::filesystem::path& path, const std::filesystem::path& copy) {
  const ModelFile file = read_model_file(path);
  OutputFile output(copy, Overwrite::refuse);
  write_model_file(file, output);
  return model_to_python(file, facts_of_model(file.model));
}

void save_model(const nb::bytes& contents, const std::filesystem::path& path, bool force) {
  OutputFile output(path, force ? Overwrite::allow : Overwrite::refuse);
  output.write({contents.c_str(), contents.size()});
  output.commit();
}

void save_model_edges(const std::filesystem::path& model, const std::filesystem::path& path, bool details,
                      bool force) {
  const ModelFile file = read_model_file(model);
  if (details && !file.model.estimate.details)
    throw InputError("only the method auto gives the edges' details");
  OutputFile output(path, force ? Overwrite::allow : Overwrite::refuse);
  write_model_edges(output, file, details);
  output.commit();
}

}  // namespace

void bind_models(nb::module_& module) {
  module.def("learn", learn_model);
  module.def("load", load_model);
  module.def("save", save_model);
  module.def("save_edges", save_model_edges);
}

}  // namespace figlearn::python
