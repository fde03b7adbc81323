#include "tasks/learning.hpp"

#include "base/errors.hpp"
#include "model/changes/detector.hpp"

namespace figlearn {

Learned learn_from(TableSource& table, const LearnRequest& request, const Learner& learner,
                   bool seeks_changes, StageMonitor& monitor) {
  if (seeks_changes && learner.order == RowOrder::none)
    throw InputError("--changes takes the rows in the order of time; leave out --order none");
  if (seeks_changes) check_nodes_for_changes(table.info().source, table.info().nodes.size());
  Training training = train(table.observations(monitor), learner, monitor);
  Learned learned;
  if (seeks_changes) {
    monitor.begin("looking for changes");
    Monitor silent;  // The rows show the progress as they are read.
    learned.file.timeline = find_changes(table.observations(monitor).rows, training.model.columns.nodes,
                                         training.clock.direction == series::Direction::newest_first, silent);
  }
  learned.facts = facts_of_training(table.info(), training);
  learned.file.model = std::move(training.model);
  learned.file.provenance = request.provenance(learner);
  table.describe(learned.file);
  return learned;
}

}  // namespace figlearn
