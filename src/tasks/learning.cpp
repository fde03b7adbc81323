#include "tasks/learning.hpp"

#include "base/errors.hpp"
#include "model/changes/detector.hpp"

namespace figlearn {
namespace {

/// The model, with what it takes to repeat its fit, and the nodes' places if the table has them.
Learned described(Training training, const TableSource& table, const LearnRequest& request,
                  const Learner& learner) {
  Learned learned{{}, facts_of_training(table.info(), training)};
  ModelFile& file = learned.file;
  file.model = std::move(training.model);
  file.provenance = {{"settings", to_settings(learner.parameters)},
                     {"scaling", request.scaling},
                     {"order", request.order},
                     {"folds", std::to_string(request.folds)}};
  if (learner.graph) file.provenance.emplace_back("known_graph", request.graph.string());
  if (learner.filter)
    file.provenance.emplace_back("known_filter",
                                 request.filter + " " + to_settings(learner.filter->parameters));
  file.provenance.emplace_back("data", table.name());
  file.provenance.emplace_back("data_format", table.info().format);
  if (const Coordinates& places = table.info().coordinates; !places.empty()) {
    const Columns& columns = file.model.columns;
    file.axes.assign(places.axes.begin(), places.axes.end());
    file.coordinates.resize(std::ssize(columns.nodes), 2);
    file.coordinates << columns.of_nodes(places.x).matrix(), columns.of_nodes(places.y).matrix();
  }
  return learned;
}

}  // namespace

Learned learn_from(TableSource& table, const LearnRequest& request, StageMonitor& monitor) {
  const Learner learner = request.learner(table.info().nodes);
  if (request.seeks_changes && learner.order == RowOrder::none)
    throw InputError("--changes takes the rows in the order of time; leave out --order none");
  if (request.seeks_changes) check_nodes_for_changes(table.info().source, table.info().nodes.size());
  Training training = train(table.observations(monitor), learner, monitor);
  const Observations observations = std::move(training.table);
  if (request.seeks_changes) require_a_pair(observations.name, training.model.columns);
  const bool is_reversed = training.clock.direction == series::Direction::newest_first;
  Learned learned = described(std::move(training), table, request, learner);
  if (!request.seeks_changes) return learned;
  monitor.begin("looking for changes");
  Monitor silent;  // The rows show the progress as they are read.
  learned.file.timeline =
      find_changes(observations.rows, learned.file.model.columns.nodes, is_reversed, silent);
  return learned;
}

HeldOut hold_out(TableSource& table, const LearnRequest& request, const HoldoutDesign& design,
                 StageMonitor& monitor) {
  const Learner learner = request.learner(table.info().nodes);
  Holdout holdout = run_holdout(table.observations(monitor), learner, design, monitor);
  Learned learned = described(std::move(holdout.training), table, request, learner);
  learned.file.kind = "holdout";
  learned.file.fills = std::move(holdout.fills);
  return {std::move(learned), holdout.rows, holdout.hidden_values, holdout.incomplete_rows};
}

}  // namespace figlearn
