#include "tasks/learning.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "data/names.hpp"
#include "graph/laplacian.hpp"
#include "model/changes/detector.hpp"
#include "model/study/resampling.hpp"
#include "model/study/study_fit.hpp"
#include "tasks/path_choice.hpp"

namespace figlearn {
namespace {

/// Adds what it takes to repeat the fit, and the nodes' places if the table has them.
void describe_fit(ModelFile& file, const TableInfo& table, const std::string& name,
                  const LearnRequest& request, const Learner& learner) {
  file.provenance = {{"settings", to_settings(learner.parameters)},
                     {"scaling", request.scaling},
                     {"order", request.order},
                     {"folds", std::to_string(request.folds)}};
  if (learner.graph) file.provenance.emplace_back("known_graph", request.graph.string());
  if (learner.filter)
    file.provenance.emplace_back("known_filter",
                                 request.filter + " " + to_settings(learner.filter->parameters));
  if (request.fdr) file.provenance.emplace_back("fdr", to_text(*request.fdr));
  if (request.density) file.provenance.emplace_back("density", to_text(*request.density));
  if (!request.required.file.empty())
    file.provenance.emplace_back("required", request.required.file.string());
  if (!request.forbidden.file.empty())
    file.provenance.emplace_back("forbidden", request.forbidden.file.string());
  if (request.resamples > 0)
    file.provenance.emplace_back("bootstrap",
                                 fmt::format("resamples={} seed={}", request.resamples, request.seed));
  file.provenance.emplace_back("data", name);
  file.provenance.emplace_back("data_format", table.format);
  if (const Coordinates& places = table.coordinates; !places.empty()) {
    const Columns& columns = file.columns();
    file.axes.assign(places.axes.begin(), places.axes.end());
    file.coordinates.resize(std::ssize(columns.nodes), 2);
    file.coordinates << columns.of_nodes(places.x).matrix(), columns.of_nodes(places.y).matrix();
  }
}

Learned described(Training training, const TableInfo& table, const std::string& name,
                  const LearnRequest& request, const Learner& learner) {
  Learned learned{{}, facts_of_training(table, training)};
  learned.file.model = std::move(training.model);
  describe_fit(learned.file, table, name, request, learner);
  return learned;
}

Learned described(SparseLearning learning, const std::vector<std::string>& warnings, const TableInfo& table,
                  const std::string& name, const LearnRequest& request, const Learner& learner) {
  Learned learned{{}, facts_of_training(table, learning.training, learning.reading.clock)};
  SparseEstimate& estimate = learned.file.sparse.emplace(std::move(learning.training.model)).estimate;
  estimate.warnings.insert(estimate.warnings.begin(), warnings.begin(), warnings.end());
  describe_fit(learned.file, table, name, request, learner);
  if (!learning.covariates.empty()) learned.file.provenance.emplace_back("covariates", learning.covariates);
  return learned;
}

Learner checked_learner(const TableInfo& table, const LearnRequest& request) {
  check_width(table, request);
  Learner learner = request.learner(table.nodes);
  if (request.seeks_changes && learner.order == RowOrder::none)
    throw InputError("--changes takes the rows in the order of time; leave out --order none");
  if (request.seeks_changes) check_nodes_for_changes(table.source, table.nodes.size());
  return learner;
}

/// Adds to a trained model the table's warnings, and its edges' stability if that is wanted.
void complete_edges(Model& model, const Observations& table, const std::vector<std::string>& warnings,
                    const Learner& learner, const LearnRequest& request, StageMonitor& monitor) {
  if (request.seeks_changes || request.resamples > 0) require_a_pair(table.name, model.columns);
  Estimate& estimate = model.estimate;
  estimate.warnings.insert(estimate.warnings.begin(), warnings.begin(), warnings.end());
  const EdgeRule& rule = learner.edge_rule;
  if (count_edges(rule.among(model.columns.nodes).required) < count_edges(rule.required))
    estimate.warnings.emplace_back(
        "Some required edges are absent, since they join an empty or constant column.");
  if (request.resamples == 0) return;
  const std::string units = resample_edges(table, learner, request.resamples, request.seed, model, monitor);
  estimate.findings.push_back(fmt::format(
      "The edges' stability and intervals come from {} resamples of the {}.", request.resamples, units));
}

}  // namespace

Learned learn_from(TableSource& table, const LearnRequest& request, StageMonitor& monitor,
                   const SharedFit& shared) {
  const Learner learner = checked_learner(table.info(), request);
  if (takes_sparse_path(table.info(), request, learner, false)) {
    shared.announce(true);
    if (auto learning = learn_sparse(table.for_one_pass(monitor), learner, monitor, shared))
      return described(*std::move(learning), table.warnings(), table.info(), table.name(), request, learner);
  }
  shared.announce(false);
  Training training = train(table.observations(monitor), learner, monitor);
  const Observations observations = std::move(training.table);
  complete_edges(training.model, observations, table.warnings(), learner, request, monitor);
  const bool is_reversed = training.clock.direction == series::Direction::newest_first;
  Learned learned = described(std::move(training), table.info(), table.name(), request, learner);
  if (!request.seeks_changes) return learned;
  monitor.begin("looking for changes");
  Monitor silent;  // The rows show the progress as they are read.
  learned.file.timeline =
      find_changes(observations.rows, learned.file.model.columns.nodes, is_reversed, silent);
  return learned;
}

Learned learn_from(const Study& study, const LearnRequest& request, StageMonitor& monitor,
                   const SharedFit& shared) {
  Learner learner = checked_learner(study.info, request);
  std::vector<std::string> sources(study.parts.size());
  std::ranges::transform(study.parts, sources.begin(), &Study::Part::source);
  const bool is_sparse = takes_sparse_path(study.info, request, learner, true);
  shared.announce(is_sparse);
  if (is_sparse) {
    return described(learn_sparse(study, learner, monitor, shared), study.warnings, study.info,
                     list_names(sources), request, learner);
  }
  monitor.begin("adjusting " + study.info.source);
  StudyTable table(study);
  learner.stacking = table.stacking();
  Training training = table.train(learner, monitor);
  const Observations adjusted = std::move(training.table);
  complete_edges(training.model, adjusted, study.warnings, learner, request, monitor);
  const bool is_reversed = training.clock.direction == series::Direction::newest_first;
  Learned learned = described(std::move(training), study.info, list_names(sources), request, learner);
  if (!table.covariates().empty()) learned.file.provenance.emplace_back("covariates", table.covariates());
  if (!request.seeks_changes) return learned;
  monitor.begin("looking for changes");
  Monitor silent;
  const Indices& nodes = learned.file.model.columns.nodes;
  learned.file.timeline = study.has_groups() ? table.changes_within_groups(nodes)
                                             : find_changes(adjusted.rows, nodes, is_reversed, silent);
  return learned;
}

Matrix strengths_under(const Model& model, const Study& study) {
  if (study.info.nodes != model.columns.names) {
    throw InputError(fmt::format("{}: the columns must be the model's, in its order: {}", study.info.source,
                                 tables::some_names(model.columns.names)));
  }
  return StudyTable(study).strengths(model.columns.nodes, model.groups.value().prior);
}

HeldOut hold_out(TableSource& table, const LearnRequest& request, const HoldoutDesign& design,
                 StageMonitor& monitor) {
  const Learner learner = request.learner(table.info().nodes);
  Holdout holdout = run_holdout(table.observations(monitor), learner, design, monitor);
  Learned learned = described(std::move(holdout.training), table.info(), table.name(), request, learner);
  learned.file.kind = "holdout";
  learned.file.fills = std::move(holdout.fills);
  return {std::move(learned), holdout.rows, holdout.hidden_values, holdout.incomplete_rows};
}

}  // namespace figlearn
