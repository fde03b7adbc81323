#include "model/fill_planning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "stats/fill_errors.hpp"
#include "stats/series/gap_kinds.hpp"

namespace figlearn {
namespace {

// Round numbers.
constexpr double most_crossings = 0.01;  // of a column's values, for a bound to hold in this table
constexpr double widest_spacing = 8;     // of the model's steps, at which rows still count as a series
constexpr double usual_change = 1.5;     // over the model's, beyond which both ways of filling are tried
constexpr double trial_share = 0.15;     // of the values, that are hidden for that
constexpr double clear_win = 0.9;  // Filling rows alone cannot bridge an empty one, so it must win clearly.
constexpr double most_extra_misses = 0.25;  // of the hidden values, outside the 95% intervals
constexpr double win_despite_misses = 0.5;
constexpr Index fewest_judged_rows = 3;
// Budgets.
constexpr Index most_opening_values = 1 << 17;
constexpr Index trial_rows = 150;
constexpr double trial_work = 2e8;  // A row costs the cube of its gaps.

/// What one pass over the table shows.
struct Overview {
  HeldTable opening;
  series::ClockFinder clock;
  Bounds bounds;
};

Overview look_over(const Observations& table, Bounds bounds) {
  const Index width = bounds.lowest.size();
  Overview overview;
  Array counts = Array::Zero(width);
  Array below = counts;
  Array above = counts;
  const RowSource counting = [&](const RowSink& sink) {
    table.rows([&](std::span<const double> row) {
      overview.clock.add(table.row_label());
      counts += (!as_array(row).isNaN()).cast<double>();
      below += (as_array(row) < bounds.lowest).cast<double>();
      above += (as_array(row) > bounds.highest).cast<double>();
      sink(row);
    });
  };
  overview.opening =
      HeldTable(table.with_rows(counting), std::max(most_opening_values / width, 2 * trial_rows));
  overview.bounds = {(below > most_crossings * counts).select(gap_value, bounds.lowest),
                     (above > most_crossings * counts).select(gap_value, bounds.highest)};
  return overview;
}

Matrix standard_rows(const Columns& columns, const Matrix& rows) {
  return columns.standardised(Matrix(rows(Eigen::indexing::all, columns.nodes)));
}

/// The model's clock, in the format that reads this label.
series::Clock clock_like(const series::SeriesModel& series_model, const std::string& label) {
  const TimeFormat local = series_model.has_month_first ? TimeFormat::month_first : TimeFormat::day_first;
  for (const TimeFormat format : {local, TimeFormat::year_first, TimeFormat::compact, TimeFormat::epoch}) {
    if (series_model.step_seconds > 0 && read_time(label, format)) return {format, series_model.step_seconds};
  }
  return {};
}

series::Timing timing_of(const Model& model, series::Clock clock, const HeldTable& opening) {
  const series::SeriesModel& series_model = model.series_model.value();
  Array phases = Array::Zero(std::ssize(series_model.cycles));
  if (series_model.step_seconds > 0 && clock.has_dates()) {
    clock.step = series_model.step_seconds;
    return {clock, phases};
  }
  series::Ticker ticker(clock);
  Array times(opening.values.rows());
  for (Index t = 0; t < times.size(); ++t) times[t] = ticker.next(opening.labels[t]).time;
  return {clock, series::match_phases(series_model.cycles, standard_rows(model.columns, opening.values),
                                      times, model.sample_covariance.diagonal().cwiseSqrt())};
}

/// Whether they change from row to row about as little as those that the model was learned from.
bool changes_as_usual(const Model& model, const Matrix& rows) {
  const Array& usual = model.series_model.value().change_variances;
  const Matrix standard = standard_rows(model.columns, rows);
  const Index count = rows.rows() - 1;
  const ArrayXX ratios =
      (standard.bottomRows(count) - standard.topRows(count)).array().square().rowwise() / usual.transpose();
  const double if_shuffled = (2 * model.sample_covariance.diagonal().array() / usual).mean();
  const double most = std::min(usual_change, (2 + if_shuffled) / 3);
  return ratios.isNaN().select(0, ratios - most).sum() < 0;
}

/// Hides some values of the first rows, and fills them in both ways.
bool fills_better_alone(const Model& model, const FillPlan& as_series, HeldTable table) {
  const double gaps = 1 + table.values.array().isNaN().cast<double>().rowwise().sum().mean();
  const auto rows = static_cast<Index>(std::clamp<double>(trial_work / std::pow(gaps, 3), 20, trial_rows));
  const Matrix truth = table.values.topRows(std::min(rows, table.values.rows()));
  Random random(0);
  table.values = series::random_gaps(truth.rows(), truth.cols(), series::single_cell, trial_share, random)
                     .select(gap_value, truth);
  const Array deviations = model.columns.scale * model.sample_covariance.diagonal().array().sqrt();
  struct Trial {
    double error = 0;
    double misses = 0;
  };
  const auto trial_of = [&](const FillPlan& plan) {
    Trial trial;
    fill_table(model, plan, table.observations(), [&](Index t, const FilledRow& row) {
      const Array errors = row.values - as_array(row_of(truth, t));
      const Array standard = errors(model.columns.nodes) / deviations;
      trial.error += standard.isNaN().select(0, standard.square().min(9)).sum();
      trial.misses += (errors.abs() > interval_95 * row.deviations).count();
    });
    return trial;
  };
  const Trial alone = trial_of({});
  const Trial series = trial_of(as_series);
  // Rows that jump further than the model's make its intervals too narrow, even where its fills are as good.
  const double hidden = table.values.array().isNaN().count() - truth.array().isNaN().count();
  const bool is_overconfident = series.misses > alone.misses + most_extra_misses * hidden;
  return (is_overconfident ? win_despite_misses : 1 / clear_win) * alone.error < series.error;
}

}  // namespace

FillPlan plan_filling(const Model& model, const Observations& table, Estimator estimator, RowOrder order,
                      std::uint64_t seed) {
  if (order == RowOrder::time && !model.series_model)
    throw InputError(
        "the model is not of a time series, so it cannot fill in the order of time; learn it with --order "
        "time");
  if (order == RowOrder::time && estimator != Estimator::blend)
    throw InputError(
        fmt::format("the {} estimator fills each row alone, not in the order of time", name_of(estimator)));
  FillPlan plan{estimator, seed};
  if (!model.bounds) return plan;
  const auto [opening, survey, bounds] = look_over(table, *model.bounds);
  plan.bounds = bounds;
  if (!model.series_model || order == RowOrder::none || estimator != Estimator::blend ||
      opening.labels.empty())
    return plan;

  const double step = model.series_model->step_seconds;
  const series::Clock clock = survey.result(clock_like(*model.series_model, opening.labels.front()));
  const double spacing = step > 0 && clock.has_dates() ? clock.step / step : 1;
  if (spacing < 0.7 || spacing > widest_spacing) {
    const std::string cause = fmt::format("its rows are {} apart, and the model's were {}",
                                          series::duration_text(clock.step), series::duration_text(step));
    if (order == RowOrder::time) throw InputError(table.name + ": " + cause);
    plan.notes.push_back("filled each row alone: " + cause);
    return plan;
  }
  plan.timing = timing_of(model, clock, opening);
  const Index rows_with_values = (!opening.values.array().isNaN().rowwise().all()).count();
  if (order == RowOrder::automatic && rows_with_values >= fewest_judged_rows &&
      !changes_as_usual(model, opening.values) && fills_better_alone(model, plan, opening)) {
    plan.timing.reset();
    plan.notes.emplace_back(
        "filled each row alone: the rows do not follow one another as the model's did (see --order)");
  }
  const auto is_unplaced = [&](const series::Cycle& cycle) {
    return rows_with_values < std::min(cycle.period / 2, 1.0 * trial_rows);
  };
  if (plan.timing && !(step > 0 && clock.has_dates()) &&
      std::ranges::any_of(model.series_model->cycles, is_unplaced)) {
    plan.notes.emplace_back(
        "without dates, so few rows hardly show where in the model's cycle they lie; the intervals do not "
        "allow for that");
  }
  return plan;
}

}  // namespace figlearn
