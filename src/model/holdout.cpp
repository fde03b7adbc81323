#include "model/holdout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "model/fill_planning.hpp"
#include "stats/hiding.hpp"
#include "stats/series/lines.hpp"

namespace figlearn {
namespace {

// Streams 1, 2, ... of a holdout's seed are the paper estimator's.
constexpr std::uint64_t row_stream = UINT64_MAX;
constexpr std::uint64_t mask_stream = UINT64_MAX - 1;

/// Divides a table's rows in the same way at every pass, and keeps none.
class Division {
 public:
  enum Part { training, held, unused };

  Division(const Observations& table, const HoldoutDesign& design) : seed_(design.seed) {
    std::vector<bool> has_value(table.columns.size());
    std::vector<std::size_t> rows_by_values(table.columns.size() + 1);
    table.rows([&](std::span<const double> row) {
      ++rows_by_values[count_values(row)];
      for (std::size_t j = 0; j < row.size(); ++j) has_value[j] = has_value[j] || !is_gap(row[j]);
    });
    const auto full_row = static_cast<std::size_t>(std::count(has_value.begin(), has_value.end(), true));
    if (design.complete_rows_only) fewest_values_ = std::max<std::size_t>(full_row, 1);
    for (std::size_t values = 1; values < rows_by_values.size(); ++values) {
      (values >= fewest_values_ ? rows_ : incomplete_rows_) += rows_by_values[values];
    }
    const double share_of_rows = std::round(design.held_out_share * static_cast<double>(rows_));
    held_out_ = static_cast<std::size_t>(std::max(1.0, share_of_rows));
    if (rows_ < held_out_ + fewest_training_rows) {
      throw InputError(fmt::format("{}: {} {}rows are too few to hold out {} and learn from at least {}",
                                   table.name, rows_, design.complete_rows_only ? "complete " : "", held_out_,
                                   fewest_training_rows));
    }
  }

  std::size_t held_out() const { return held_out_; }
  std::size_t incomplete_rows() const { return incomplete_rows_; }

  /// Of each row in turn. Selection sampling: Knuth's Algorithm S.
  Part part_of(std::span<const double> row, Index place) {
    if (place == 0)
      std::tie(random_, left_, wanted_) = std::tuple(Random(seed_, row_stream), rows_, held_out_);
    if (std::cmp_less(count_values(row), fewest_values_) || left_ == 0) return unused;
    if (random_.below(left_--) >= wanted_) return training;
    --wanted_;
    return held;
  }

 private:
  std::uint64_t seed_;
  std::size_t fewest_values_ = 1;
  std::size_t rows_ = 0;
  std::size_t incomplete_rows_ = 0;
  std::size_t held_out_ = 0;
  // Of the pass under way.
  Random random_{0};
  std::size_t left_ = 0;
  std::size_t wanted_ = 0;
};

/// The row with a share of its nodes' values left: at least one is hidden, and one is kept if there are two.
Array hide_values(std::span<const double> row, const Columns& columns, double known_share, Random& random) {
  Indices order = random_order(columns.nodes.size(), random);
  for (Index& place : order) place = columns.nodes[place];
  const Index values = (!columns.of_nodes(row).isNaN()).count();
  const Index kept = std::min(std::max(1L, std::lround(known_share * values)), values - 1);
  return with_first_values(as_array(row), order, kept);
}

/// Joins each column's known values by straight lines, and holds the first and the last level.
Matrix line_yardstick(const HeldTable& table, const series::Clock& clock, const std::vector<Angle>& angles) {
  series::Ticker ticker(clock);
  Matrix rows = table.values;
  for (const Angle& angle : angles) {
    double last = 0;
    for (double& value : rows.col(angle.column)) {
      if (!is_gap(value)) last = value = angle.near(value, last);
    }
  }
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

/// Fills the hidden table, which has so many rows, by each plan. `truth` gives the row that was just filled.
void score_plans(Holdout& holdout, const std::vector<FillPlan>& plans, const Observations& hidden,
                 double rows, const std::function<std::span<const double>(Index place)>& truth,
                 StageMonitor& monitor) {
  const Model& model = holdout.training.model;
  for (const FillPlan& plan : plans) {
    monitor.begin("filling the hidden values: " + plan.name());
    FillRecord record(model);
    fill_table(model, plan, hidden, [&](Index place, const FilledRow& row) {
      monitor.step(place / rows);
      record.add(row, place + 1, truth(place));
    });
    if (&plan == &plans.front()) {
      holdout.rows = record.tally().rows();
      holdout.hidden_values = record.tally().values();
      holdout.fills = record.report(plan);
    }
    holdout.fills.errors.push_back(record.tally().result(plan.name()));
  }
}

Holdout hold_out_rows(const Observations& table, const Learner& learner, const HoldoutDesign& design,
                      StageMonitor& monitor) {
  monitor.begin("counting the rows of " + table.name);
  Division division(table, design);
  // Empty rows keep the others' numbers and times.
  const Observations training = table.edited([&](Array& row, Index place) {
    if (division.part_of(values_of(row), place) != Division::training) row = gap_value;
  });
  Holdout holdout;
  holdout.training = train(training, learner, monitor);
  holdout.incomplete_rows = division.incomplete_rows();

  std::span<const double> truth;
  std::string label;
  const RowSource hidden = [&](const RowSink& sink) {
    Random random(design.seed, mask_stream);
    table.for_each_row([&](std::span<const double> row, Index place) {
      if (division.part_of(row, place) != Division::held) return;
      truth = row;
      label = table.row_label().empty() ? fmt::format("row {}", place + 1) : table.row_label();
      const Array known = hide_values(row, holdout.training.model.columns, design.known_share, random);
      sink(values_of(known));
    });
  };
  std::vector<FillPlan> plans(estimator_names.size());
  for (std::size_t e = 0; e < plans.size(); ++e) plans[e] = {static_cast<Estimator>(e), design.seed};
  const auto last_truth = [&](Index) { return truth; };
  score_plans(holdout, plans, {table.name, table.columns, hidden, [&] { return label; }}, division.held_out(),
              last_truth, monitor);
  return holdout;
}

/// The values are hidden where they stand, so that the rows around them can help.
Holdout hold_out_values(const Observations& table, const Learner& learner, const HoldoutDesign& design,
                        StageMonitor& monitor) {
  constexpr Index most_held_values = 1 << 21;  // Budget.
  monitor.begin("hiding values of " + table.name);
  HeldTable held(table, std::max(most_held_values / std::ssize(table.columns), Index{1000}));
  Matrix truth = held.values;
  Random random(design.seed, mask_stream);
  held.values =
      series::random_gaps(truth.rows(), truth.cols(), design.hidden.value(), design.held_out_share, random)
          .select(gap_value, truth);
  const Observations training = table.edited([&](Array& row, Index place) {
    if (place < truth.rows()) row = held.values.row(place);
  });
  Holdout holdout;
  holdout.training = train(training, learner, monitor);

  const Model& model = holdout.training.model;
  for (Index j = 0; j < truth.cols(); ++j) {
    if (!std::ranges::binary_search(model.columns.nodes, j)) truth.col(j).setConstant(gap_value);
  }
  // The first plan is the one that `impute` would follow.
  std::vector<FillPlan> plans;
  if (model.series_model)
    plans.push_back(plan_filling(model, held.observations(), {.order = RowOrder::time}));
  for (const Estimator estimator : {Estimator::blend, Estimator::model})
    plans.push_back({estimator, 0, {}, model.bounds});
  for (const Estimator estimator : {Estimator::sample, Estimator::mean}) plans.push_back({estimator});
  const auto true_row = [&](Index place) { return row_of(truth, place); };
  score_plans(holdout, plans, held.observations(), truth.rows(), true_row, monitor);
  if (holdout.hidden_values == 0)
    throw InputError(table.name + ": has too few values for that share to hide any; raise --held-out");

  Matrix lines = line_yardstick(held, holdout.training.clock, model.angles);
  for (const Angle& angle : model.angles) {
    lines.col(angle.column) =
        lines.col(angle.column).binaryExpr(truth.col(angle.column), [&](double line, double value) {
          return angle.near(line, value);
        });
  }
  ErrorTally tally;
  for (Index t = 0; t < lines.rows(); ++t)
    tally.add(row_of(held.values, t), row_of(lines, t), {}, true_row(t));
  holdout.fills.errors.push_back(tally.result("line"));
  return holdout;
}

}  // namespace

Holdout run_holdout(const Observations& table, const Learner& learner, const HoldoutDesign& design,
                    StageMonitor& monitor) {
  if (!design.hidden) return hold_out_rows(table, learner, design, monitor);
  // An outage is a run in time.
  const series::Clock clock =
      table.label && learner.order != RowOrder::none ? survey_table(table, false).clock : series::Clock();
  Holdout holdout =
      hold_out_values(clock.is_shuffled ? sorted_in_time(table, clock) : table, learner, design, monitor);
  holdout.training.remarks.was_sorted = clock.is_shuffled;
  return holdout;
}

}  // namespace figlearn
