// The holdout that hides values where they stand, so that the rows around them can help.

#include "base/errors.hpp"
#include "model/fill_planning.hpp"
#include "model/holdout.hpp"
#include "stats/series/lines.hpp"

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
  return table.with_rows(rows);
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
  if (model.series_model)
    plans.push_back(plan_filling(model, held.observations(), Estimator::blend, RowOrder::time));
  for (const Estimator estimator : {Estimator::blend, Estimator::model})
    plans.push_back({estimator, 0, {}, model.bounds});
  for (const Estimator estimator : {Estimator::sample, Estimator::mean}) plans.push_back({estimator});
  // The first plan is the one that `impute` would follow.
  for (const FillPlan& plan : plans) {
    monitor.step(static_cast<double>(holdout.errors.size()) / plans.size());
    FillRecord record(model.columns);
    fill_table(model, plan, held.observations(),
               [&](Index t, const FilledRow& row) { record.add(row, t + 1, row_of(truth, t)); });
    holdout.add(plan, record);
  }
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
