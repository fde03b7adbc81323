#include <algorithm>

#include "store/model_changes.hpp"
#include "store/model_file.hpp"
#include "store/model_series.hpp"
#include "store/provenance.hpp"

namespace figlearn {
namespace {

/// One field of each item.
template <typename Item, typename Field>
auto field_of_each(const std::vector<Item>& items, Field field) {
  std::vector<std::remove_cvref_t<std::invoke_result_t<Field, const Item&>>> values(items.size());
  std::ranges::transform(items, values.begin(), field);
  return values;
}

void write_model_columns(const hdf5::Group& root, const Columns& columns,
                         const std::optional<Bounds>& bounds) {
  root.write("nodes", columns.node_names());
  root.write("mean", columns.mean);
  root.write("scale", columns.scale);
  const hdf5::Group group = root.create_group("columns");
  group.write("name", columns.names);
  group.write("constant", columns.constants);
  Array is_node = Array::Zero(columns.constants.size());
  is_node(columns.nodes) = 1;
  group.write("is_node", is_node, hdf5::Stored::byte);
  if (!bounds) return;
  group.write("lowest", bounds->lowest);
  group.write("highest", bounds->highest);
}

void write_model_graph(const hdf5::Group& root, const Model& model) {
  const Estimate& estimate = model.estimate;
  root.write("weights", estimate.weights);
  root.write("adjacency", estimate.adjacency, hdf5::Stored::byte);
  if (estimate.loss.size() > 0) root.write("loss", estimate.loss);
  if (!estimate.warnings.empty()) root.write("warnings", estimate.warnings);
  if (!estimate.findings.empty()) root.write("findings", estimate.findings);
  if (estimate.details) {
    root.write("strength", estimate.details->strength);
    root.write("lag", estimate.details->lag, hdf5::Stored::byte);
  }
  if (estimate.expected_precision) root.set_real("expected_precision", *estimate.expected_precision);
  if (estimate.expected_recall) root.set_real("expected_recall", *estimate.expected_recall);
  const hdf5::Group group = root.create_group("filter");
  group.write("graph", model.filter().graph);
  group.write("eigenvalues", model.filter().eigenvalues);
  group.write("response", model.filter().response);
  group.write("matrix", model.filter_matrix);
}

void write_tunings(const hdf5::Group& group, const std::vector<Tuning>& tunings) {
  group.write("known_share", field_of_each(tunings, &Tuning::known_share));
  for (const auto& [name, member] : {std::pair{"blend", &Tuning::blend}, {"model", &Tuning::model}}) {
    const std::vector<Mixture> mixtures = field_of_each(tunings, member);
    const hdf5::Group estimator = group.create_group(name);
    estimator.write("model_weight", field_of_each(mixtures, &Mixture::model_weight));
    estimator.write("noise", field_of_each(mixtures, &Mixture::noise));
    estimator.write("spread", field_of_each(mixtures, &Mixture::spread));
  }
}

void write_examples(const hdf5::Group& group, const ModelFile& contents) {
  const std::vector<Example>& examples = contents.examples;
  group.set_text("estimator", contents.estimator);
  group.write("label", field_of_each(examples, &Example::label));
  for (const auto& [name, member] :
       {std::pair{"known", &Example::known}, {"inferred", &Example::inferred}, {"truth", &Example::truth}}) {
    Matrix rows(examples.size(), contents.model.nodes());
    for (Index i = 0; i < rows.rows(); ++i) rows.row(i) = examples[i].*member;
    group.write(name, rows);
  }
}

void write_estimator_errors(const hdf5::Group& group, const std::vector<EstimatorError>& errors) {
  group.write("estimator", field_of_each(errors, &EstimatorError::estimator));
  group.write("mean", field_of_each(errors, &EstimatorError::mean));
  group.write("deviation", field_of_each(errors, &EstimatorError::deviation));
  group.write("coverage", field_of_each(errors, &EstimatorError::coverage));
}

}  // namespace

void write_model_file(const ModelFile& contents, OutputFile& output) {
  const Model& model = contents.model;
  Provenance provenance = program_provenance();
  for (const auto& [name, text] : contents.provenance) provenance[name] = text;
  provenance["method"] = model.method;
  hdf5::write_file(output, [&](const hdf5::Group& root) {
    write_root(root, contents.kind, model_format_version, provenance);
    root.set_integer("rows", static_cast<std::int64_t>(model.rows));
    write_model_columns(root, model.columns, model.bounds);
    write_model_graph(root, model);
    root.write("covariance", model.sample_covariance);
    write_tunings(root.create_group("tuning"), model.tunings);
    if (model.series_model) write_series_model(root.create_group("memory"), *model.series_model);
    if (contents.series) write_series_example(root.create_group("series"), *contents.series);
    if (contents.coordinates.size() > 0) {
      root.write("coordinates", contents.coordinates);
      root.write("axes", contents.axes);
    }
    if (contents.timeline) write_timeline(root.create_group("changes"), *contents.timeline);
    if (!contents.examples.empty()) write_examples(root.create_group("examples"), contents);
    if (!contents.errors.empty()) write_estimator_errors(root.create_group("errors"), contents.errors);
  });
}

}  // namespace figlearn
