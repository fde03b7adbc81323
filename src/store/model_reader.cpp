#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "store/model_changes.hpp"
#include "store/model_file.hpp"
#include "store/model_series.hpp"
#include "store/provenance.hpp"

namespace figlearn {
namespace {

bool is_model_kind(const std::string& kind) {
  return kind == "model" || kind == "holdout" || kind == "impute";
}

Columns read_model_columns(const CheckedGroup& root) {
  const CheckedGroup group = root.group("columns");
  Columns columns;
  columns.names = group->read_texts("name");
  columns.constants = group.vector("constant", columns.names.size(), std::nullopt);
  const Array is_node = group.vector("is_node", columns.names.size(), probability);
  columns.nodes = indices_where(is_node != 0);
  group.require(!columns.nodes.empty(), "is_node", "marks no node");
  root.require(root->read_texts("nodes") == columns.node_names(), "nodes", "differs from /columns/name");
  columns.mean = root.vector("mean", columns.nodes.size());
  columns.scale = root.vector("scale", columns.nodes.size(), positive);
  return columns;
}

Estimate read_estimate(const CheckedGroup& root, std::size_t n) {
  Estimate estimate;
  estimate.weights = root.matrix("weights", n, n);
  estimate.adjacency = root.matrix("adjacency", n, n, probability);
  const CheckedGroup filter = root.group("filter");
  estimate.filter = {filter.matrix("graph", n, n), filter.vector("eigenvalues", n),
                     filter.vector("response", n)};
  if (root->has("loss")) estimate.loss = root->read_vector("loss");
  if (root->has("warnings")) estimate.warnings = root->read_texts("warnings");
  if (root->has("findings")) estimate.findings = root->read_texts("findings");
  if (root->has("strength"))
    estimate.details = {root.matrix("strength", n, n, Range{-1, 1}), root.matrix("lag", n, n, Range{0, 255})};
  if (root->has_attribute("expected_precision"))
    estimate.expected_precision = root->real("expected_precision");
  if (root->has_attribute("expected_recall")) estimate.expected_recall = root->real("expected_recall");
  return estimate;
}

std::vector<Tuning> read_tunings(const CheckedGroup& group) {
  const std::size_t count = group->read_vector("known_share").size();
  group.require(count > 0, "known_share", "is empty");
  std::vector<Tuning> tunings;
  for (const double share : group.vector("known_share", count, probability))
    tunings.push_back({share, {}, {}});
  for (const auto& [name, member] : {std::pair{"blend", &Tuning::blend}, {"model", &Tuning::model}}) {
    const CheckedGroup estimator = group.group(name);
    const Array weights = estimator.vector("model_weight", count, probability);
    const Array noises = estimator.vector("noise", count, positive);
    const Array spreads = estimator.vector("spread", count, non_negative);
    for (std::size_t i = 0; i < count; ++i) tunings[i].*member = {weights[i], noises[i], spreads[i]};
  }
  return tunings;
}

std::vector<Example> read_examples(const CheckedGroup& group, std::size_t n) {
  std::vector<Example> examples;
  for (std::string& label : group->read_texts("label")) examples.push_back({std::move(label), {}, {}, {}});
  for (const auto& [name, member] :
       {std::pair{"known", &Example::known}, {"inferred", &Example::inferred}, {"truth", &Example::truth}}) {
    const Matrix rows = group.matrix(name, examples.size(), n, std::nullopt);
    for (Index i = 0; i < rows.rows(); ++i) examples[i].*member = rows.row(i);
  }
  return examples;
}

std::vector<EstimatorError> read_estimator_errors(const CheckedGroup& group) {
  std::vector<EstimatorError> errors;
  for (std::string& name : group->read_texts("estimator")) errors.push_back({std::move(name)});
  for (const auto& [name, member] : {std::pair{"mean", &EstimatorError::mean},
                                     {"deviation", &EstimatorError::deviation},
                                     {"coverage", &EstimatorError::coverage}}) {
    const Array values = group->read_vector(name);
    group.require(values.size() == std::ssize(errors), name, "has not one value for each estimator");
    for (Index i = 0; i < values.size(); ++i) errors[i].*member = values[i];
  }
  return errors;
}

Model read_model(const CheckedGroup& root) {
  Model model;
  model.columns = read_model_columns(root);
  const std::size_t n = model.nodes();
  model.rows = static_cast<std::size_t>(root->integer("rows"));
  model.method = root->text("method");
  model.estimate = read_estimate(root, n);
  model.filter_matrix = root.group("filter").matrix("matrix", n, n);
  model.sample_covariance = root.matrix("covariance", n, n);
  model.tunings = read_tunings(root.group("tuning"));
  if (const CheckedGroup columns = root.group("columns"); columns->has("lowest")) {
    const Index width = std::ssize(model.columns.names);
    model.bounds = {columns.vector("lowest", width, std::nullopt),
                    columns.vector("highest", width, std::nullopt)};
  }
  if (root->has("memory")) model.series_model = read_series_model(root.group("memory"), n);
  return model;
}

}  // namespace

bool is_model_file(const std::filesystem::path& path) {
  try {
    return is_model_kind(read_kind(hdf5::open_file(path)));
  } catch (const InputError&) {
    return false;
  }
}

ModelFile read_model_file(const std::filesystem::path& path) {
  hdf5::Group file = hdf5::open_file(path);
  ModelFile contents;
  if (std::string kind = read_kind(file); is_model_kind(kind)) contents.kind = std::move(kind);
  const Provenance provenance = read_root(file, contents.kind, model_format_version);
  contents.provenance.assign(provenance.begin(), provenance.end());

  const CheckedGroup root(std::move(file));
  contents.model = read_model(root);
  const std::size_t n = contents.model.nodes();
  if (root->has("coordinates")) {
    contents.axes = root->read_texts("axes");
    contents.coordinates = root.matrix("coordinates", n, contents.axes.size(), std::nullopt);
  }
  if (root->has("changes")) contents.timeline = read_timeline(root->group("changes"), n);
  if (root->has("examples")) {
    contents.estimator = root->group("examples").text("estimator");
    contents.examples = read_examples(root.group("examples"), n);
  }
  if (root->has("series")) contents.series = read_series_example(root.group("series"), n);
  if (root->has("errors")) contents.errors = read_estimator_errors(root.group("errors"));
  return contents;
}

}  // namespace figlearn
