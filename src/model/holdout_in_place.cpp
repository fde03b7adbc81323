// The holdout that hides values where they stand, so that the rows around them can help.

#include <fmt/format.h>

#include "base/errors.hpp"
#include "model/fill_planning.hpp"
#include "model/holdout.hpp"
#include "model/series/lines.hpp"

namespace figlearn {
namespace {

constexpr Index most_held_values = 1 << 21;  // Budget.

/// Joins each column's known values by straight lines, and holds the first and the last level.
Matrix line_yardstick(const HeldTable& table, const series::Clock& clock) {
  series::Ticker ticker(clock);
  Matrix rows = table.values;
  Array times(rows.rows());
  for (Index t = 0; t < times.size(); ++t)
    times[t] = ticker.next(table.labels[t]).advance + (t > 0 ? times[t - 1] : 0);
  for (Index j = 0; j < rows.cols(); ++j) {
    const Indices known = indices_where(!rows.col(j).array().isNaN());
    if (known.empty()) continue;
    rows.col(j).head(known.front()).setConstant(rows(known.front(), j));
    rows.col(j).tail(rows.rows() - known.back()).setConstant(rows(known.back(), j));
  }
  return series::straight_lines(std::move(rows), times, times.sum());
}

/// The table, with its first rows replaced. Both must outlive it.
Observations starting_with(const Matrix& first, const Observations& table) {
  const RowSource rows = [&](const RowSink& sink) {
    Index t = 0;
    table.rows([&](std::span<const double> row) { sink(t < first.rows() ? row_of(first, t++) : row); });
  };
  return {table.name, table.columns, rows, table.label};
}

/// The first plan is the one that `impute` would follow, and gives the examples.
void score_plans(const std::vector<FillPlan>& plans, HeldTable& table, const Matrix& truth, Holdout& holdout,
                 Monitor& monitor) {
  const Model& model = holdout.training.model;
  const Columns& columns = model.columns;
  SeriesExampleMaker example(columns);
  for (const FillPlan& plan : plans) {
    monitor.step(static_cast<double>(holdout.errors.size()) / plans.size());
    ErrorTally tally;
    fill_table(model, plan, table.observations(), [&](Index t, const FilledRow& row) {
      const std::size_t rows = tally.rows();
      tally.add(values_of(row.known), values_of(row.values), values_of(row.deviations), row_of(truth, t));
      if (!holdout.errors.empty()) return;
      if (plan.timing) example.add(row, row_of(truth, t));
      if (tally.rows() == rows || holdout.examples.size() == most_examples) return;
      holdout.examples.push_back({row.label.empty() ? fmt::format("row {}", t + 1) : row.label,
                                  row.known(columns.nodes), row.values(columns.nodes),
                                  columns.of_nodes(row_of(truth, t))});
    });
    holdout.rows = tally.rows();
    holdout.hidden_values = tally.values();
    holdout.errors.push_back(tally.result(plan.name()));
  }
  holdout.series = example.result(holdout.training.clock.direction);
}

}  // namespace

Holdout run_holdout_in_place(const Observations& table, const Learner& learner, const HoldoutDesign& design,
                             StageMonitor& monitor) {
  monitor.begin("hiding values of " + table.name);
  HeldTable held(table, std::max(most_held_values / std::ssize(table.columns), Index{1000}));
  Matrix truth = held.values;
  Random random(design.seed, mask_stream);
  held.values =
      series::random_gaps(truth.rows(), truth.cols(), design.hidden.value(), design.held_out_share, random)
          .select(gap_value, truth);

  Holdout holdout;
  holdout.training = train(starting_with(held.values, table), learner, monitor);
  const Model& model = holdout.training.model;
  for (Index j = 0; j < truth.cols(); ++j) {
    if (!std::ranges::binary_search(model.columns.nodes, j)) truth.col(j).setConstant(gap_value);
  }
  monitor.begin("filling the hidden values");
  std::vector<FillPlan> plans;
  if (model.memory)
    plans.push_back(plan_filling(model, held.observations(), Estimator::blend, RowOrder::time));
  for (const Estimator estimator : {Estimator::blend, Estimator::model})
    plans.push_back({estimator, 0, {}, model.bounds});
  for (const Estimator estimator : {Estimator::sample, Estimator::mean}) plans.push_back({estimator});
  score_plans(plans, held, truth, holdout, monitor);
  if (holdout.hidden_values == 0)
    throw InputError(table.name + ": has too few values for that share to hide any; raise --held-out");

  const Matrix lines = line_yardstick(held, holdout.training.clock);
  ErrorTally tally;
  for (Index t = 0; t < lines.rows(); ++t)
    tally.add(row_of(held.values, t), row_of(lines, t), {}, row_of(truth, t));
  holdout.errors.push_back(tally.result("line"));
  return holdout;
}

}  // namespace figlearn
