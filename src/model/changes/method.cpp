#include "model/changes/method.hpp"

#include "learn/registry.hpp"
#include "model/changes/detector.hpp"
#include "stats/covariance.hpp"

namespace figlearn {

Method changes_method() {
  const Method& learner = find_method(default_method);
  const auto fit = [&learner](const Problem& problem, const Parameters& parameters, Monitor& monitor) {
    const Matrix& rows = *problem.rows;
    check_nodes_for_changes("the trial", rows.cols());
    const Indices nodes = indices_where(Flags::Ones(rows.cols()));
    Stage searching(monitor, 0, 2);
    Timeline timeline = find_changes(rows_of(rows), nodes, false, searching);

    const Index first = timeline.changes.empty() ? 0 : timeline.changes.back().row - 1;
    const Matrix latest = rows.bottomRows(std::min(rows.rows() - first, learner.most_rows(rows.cols())));
    const Moments moments = moments_with_gaps(latest, searching);
    Stage learning(monitor, 1, 2);
    Estimate estimate = learner.fit({.moments = moments, .rows = &latest}, parameters, learning);
    estimate.changes = std::move(timeline.changes);
    estimate.warnings.insert(estimate.warnings.begin(), timeline.warnings.begin(), timeline.warnings.end());
    return estimate;
  };
  return {.name = "changes",
          .help = "finds when the graph changed, and then runs auto on the rows since the last change",
          .options = learner.options,
          .fit = fit,
          .cost = learner.cost,
          .reads = Reads::rows,
          .revision = learner.revision};
}

}  // namespace figlearn
