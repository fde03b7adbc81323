#include "model/fill_planning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/censoring.hpp"
#include "base/errors.hpp"
#include "model/gap_runs.hpp"
#include "model/series/zones.hpp"
#include "model/sparse/imputer_model.hpp"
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
constexpr double usual_misses = 0.1;        // in a few wide rows, whose values do not miss independently
constexpr double win_despite_misses = 0.5;
constexpr Index fewest_judged_rows = 3;
constexpr std::size_t rows_for_sure_intervals = 300;
// Budgets.
constexpr Index most_opening_values = 1 << 17;
constexpr Index trial_rows = 150;
constexpr Index most_trial_values = 1 << 22;
constexpr double trial_work = 2e8;  // A row costs the cube of its gaps.

constexpr std::string_view about_other_order =
    "filled each row alone: the rows do not follow one another as the model's did (see --order)";

/// What one pass over the table shows.
struct Overview {
  HeldTable opening;
  series::ClockFinder clock;
  Bounds bounds;
  GapRuns runs;
  bool has_limits = false;
};

Overview look_over(const Observations& table, const Model& model, const FillOptions& options) {
  const Index width = model.columns.constants.size();
  const Array none = Array::Constant(width, gap_value);
  const Bounds bounds = model.bounds.value_or(Bounds{none, none});
  Overview overview{{}, series::ClockFinder(table.is_headed_as_time), {}, {width, options.max_gap}};
  Array counts = Array::Zero(width);
  Array below = counts;
  Array above = counts;
  const RowSource counting = [&](const RowSink& sink) {
    table.rows([&](std::span<const double> row) {
      overview.clock.add(table.row_label());
      overview.runs.add(row);
      overview.has_limits |= std::ranges::any_of(row, [](double cell) { return limit_of(cell).has_value(); });
      counts += (!as_array(row).isNaN()).cast<double>();
      below += (as_array(row) < bounds.lowest).cast<double>();
      above += (as_array(row) > bounds.highest).cast<double>();
      sink(row);
    });
  };
  const Index for_trials = std::clamp<Index>(most_trial_values / width, 8, 2 * trial_rows);
  overview.opening = HeldTable(table.with_rows(counting), std::max(most_opening_values / width, for_trials));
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

series::Clock clock_of_table(const Model& model, const Overview& overview) {
  if (!model.series_model || overview.opening.labels.empty()) return overview.clock.result();
  return overview.clock.result(clock_like(*model.series_model, overview.opening.labels.front()));
}

/// Places the rows in the model's cycles: by their dates if both have such, and else by their values.
void plan_timing(const Model& model, const std::string& table, series::Clock clock, const HeldTable& opening,
                 FillPlan& plan) {
  const series::SeriesModel& series_model = model.series_model.value();
  const bool is_dated = series_model.step_seconds > 0 && clock.has_dates();
  if (is_dated) clock.step = series_model.step_seconds;
  series::Ticker ticker(clock);
  series::TimedRows rows{standard_rows(model.columns, opening.values), Array(opening.values.rows())};
  for (Index t = 0; t < rows.times.size(); ++t) rows.times[t] = ticker.next(opening.labels[t]).time;
  const Array scales = model.sample_covariance.diagonal().cwiseSqrt();
  if (!is_dated) {
    plan.timing = {clock, series::match_phases(series_model.cycles, rows.rows, rows.times, scales)};
    return;
  }
  const std::optional<series::ZoneMatch> zones = series::match_zones(series_model, clock, rows, scales);
  if (zones && zones->has_failed) throw InputError(table + ": " + zones->note);
  if (zones) plan.notes.push_back(zones->note);
  plan.timing = {clock,
                 Array::Constant(std::ssize(series_model.cycles), zones ? zones->seconds / clock.step : 0)};
}

/// Those of the model's that hold in this table too. Dawn comes earlier in another season, also for a column
/// that has a gap where another breaks its rest, unless it is seen to rest at such a time.
series::Rests rests_that_hold(const series::SeriesModel& model, const series::Timing& timing,
                              const Observations& table) {
  series::Rests rests = model.rests;
  if (rests.empty()) return rests;
  std::set<series::Rests::key_type> doubted;
  std::set<series::Rests::key_type> confirmed;
  series::Ticker ticker(timing.clock);
  table.rows([&](std::span<const double> row) {
    const double time = ticker.next(table.row_label()).time;
    for (Index c = 0; c < std::ssize(model.cycles); ++c) {
      const Index step = series::step_in(model.cycles[c], time + timing.phases[c]);
      bool is_broken = false;
      for (Index j = 0; j < std::ssize(row); ++j) {
        const auto rest = model.rests.find({j, c, step});
        if (rest == model.rests.end() || is_gap(row[j]) || row[j] == rest->second) continue;
        rests.erase(rest->first);
        is_broken = true;
      }
      for (Index j = 0; is_broken && j < std::ssize(row); ++j)
        (is_gap(row[j]) ? doubted : confirmed).insert({j, c, step});
    }
  });
  for (const auto& key : doubted) {
    if (!confirmed.contains(key)) rests.erase(key);
  }
  return rests;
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

/// How a plan fills values of the first rows that were hidden from it.
struct FillTrial {
  double error = 0;
  /// Each one's error over the half width of its 95% interval.
  std::vector<double> ratios;

  double misses() const { return (as_array(ratios) > 1).count(); }
};

FillTrial try_filling(const Model& model, const FillPlan& plan, HeldTable table, Index most_rows) {
  const double gaps = 1 + table.values.array().isNaN().cast<double>().rowwise().sum().mean();
  const double affordable = plan.sparse != nullptr ? 1.0 * most_opening_values / table.values.cols()
                                                   : trial_work / std::pow(gaps, 3);
  const auto rows = static_cast<Index>(std::clamp<double>(affordable, 20, most_rows));
  const Matrix truth = table.values.topRows(std::min(rows, table.values.rows()));
  Random random(0);
  table.values = series::random_gaps(truth.rows(), truth.cols(), series::single_cell, trial_share, random)
                     .select(gap_value, truth);
  const Array deviations = model.columns.scale * plan.variances(model).sqrt();
  FillTrial trial;
  fill_table(model, plan, table.observations(), [&](Index t, const FilledRow& row) {
    const Array errors = row.values - as_array(row_of(truth, t));
    const Array standard = errors(model.columns.nodes) / deviations;
    trial.error += standard.isNaN().select(0, standard.square().min(9)).sum();
    for (const Index j : indices_where(row.known.isNaN() && !errors.isNaN()))
      trial.ratios.push_back(std::abs(errors[j]) / (interval_95 * row.deviations[j] + 1e-300));
  });
  return trial;
}

/// A short series shows little of how far its nodes wander, so its intervals are tried on each table. So are
/// those of a sparse model, which does not know how far apart its rows were.
void widen_intervals(const Model& model, const HeldTable& opening, FillPlan& plan) {
  const bool is_short = model.rows < rows_for_sure_intervals;
  if (!model.values || (!is_short && plan.sparse == nullptr)) return;
  FillTrial trial = try_filling(model, plan, opening, 4 * trial_rows);
  const double count = trial.ratios.size();
  // Two standard errors above the one in 20 that is to be expected.
  if (trial.misses() <= 0.05 * count + 2 * std::sqrt(0.05 * count) + 1) return;
  if (plan.sparse != nullptr && trial.misses() <= usual_misses * count) return;
  plan.notes.push_back(
      fmt::format("{} 95% intervals held {:.0f}% of some values that were hidden from it here; widened them",
                  is_short ? fmt::format("the model is of only {} rows, and its", model.rows) : "the model's",
                  100 * (1 - trial.misses() / count)));
  plan.widening = std::clamp(quantile(trial.ratios, 0.95), 1.0, 1e6);
}

bool fills_better_alone(const Model& model, const FillPlan& as_series, const HeldTable& table) {
  const FillTrial alone = try_filling(model, {.sparse = as_series.sparse}, table, trial_rows);
  const FillTrial series = try_filling(model, as_series, table, trial_rows);
  // Rows that jump further than the model's make its intervals too narrow, even where its fills are as good.
  const bool is_overconfident = series.misses() > alone.misses() + most_extra_misses * series.ratios.size();
  return (is_overconfident ? win_despite_misses : 1 / clear_win) * alone.error < series.error;
}

/// Sets the plan's timing, unless the rows are better filled alone.
void plan_series(const Model& model, const Observations& table, const series::Clock& clock,
                 const HeldTable& opening, RowOrder order, FillPlan& plan) {
  const double step = model.series_model.value().step_seconds;
  const double spacing = step > 0 && clock.has_dates() ? clock.step / step : 1;
  if (spacing < 0.7 || spacing > widest_spacing) {
    const std::string cause = fmt::format("its rows are {} apart, and the model's were {}",
                                          series::duration_text(clock.step), series::duration_text(step));
    if (order == RowOrder::time) throw InputError(table.name + ": " + cause);
    plan.notes.push_back("filled each row alone: " + cause);
    return;
  }
  plan_timing(model, table.name, clock, opening, plan);
  const Index rows_with_values = (!opening.values.array().isNaN().rowwise().all()).count();
  if (order == RowOrder::automatic && rows_with_values >= fewest_judged_rows &&
      !changes_as_usual(model, opening.values) && fills_better_alone(model, plan, opening)) {
    plan.timing.reset();
    plan.notes.emplace_back(about_other_order);
  }
  const auto is_unplaced = [&](const series::Cycle& cycle) {
    return rows_with_values < std::min(cycle.period / 2, 1.0 * trial_rows);
  };
  if (plan.timing && !(step > 0 && clock.has_dates()) &&
      std::ranges::any_of(model.series_model.value().cycles, is_unplaced)) {
    plan.notes.emplace_back(
        "without dates, so few rows hardly show where in the model's cycle they lie; the intervals do not "
        "allow for that");
  }
  if (!plan.timing) return;
  if (!clock.doubt.empty()) plan.notes.push_back(clock.doubt);
  // Phases that are only estimated may be a step out.
  if ((step > 0 && clock.has_dates()) || rows_with_values >= trial_rows)
    plan.rests = rests_that_hold(model.series_model.value(), *plan.timing, table);
}

/// The same for a sparse model, which takes the table's own step for its rows' step.
void plan_sparse_series(const Model& model, const series::Clock& clock, const HeldTable& opening,
                        RowOrder order, FillPlan& plan) {
  plan.timing = {clock, {}};
  const Index rows_with_values = (!opening.values.array().isNaN().rowwise().all()).count();
  if (order == RowOrder::automatic && rows_with_values >= fewest_judged_rows &&
      fills_better_alone(model, plan, opening)) {
    plan.timing.reset();
    plan.notes.emplace_back(about_other_order);
  } else if (!clock.doubt.empty()) {
    plan.notes.push_back(clock.doubt);
  }
}

bool is_of_series(const Model& model, const FillOptions& options) {
  return options.sparse != nullptr ? options.sparse->is_series() : model.series_model.has_value();
}

/// A sparse model has one estimator, beside the yardstick of the means.
FillPlan bare_plan(const FillOptions& options) {
  FillPlan plan{.estimator = options.estimator, .seed = options.seed, .sparse = options.sparse};
  if (options.sparse == nullptr || plan.estimator == Estimator::blend || plan.estimator == Estimator::mean)
    return plan;
  plan.notes.push_back(
      fmt::format("a sparse model has no {} estimator, so blend filled each row alone; `learn --dense` makes "
                  "a model that has it",
                  name_of(plan.estimator)));
  plan.estimator = Estimator::blend;
  return plan;
}

void check_options(const Model& model, const FillOptions& options) {
  if (options.order == RowOrder::time && !is_of_series(model, options))
    throw InputError(
        "the model is not of a time series, so it cannot fill in the order of time; learn it with --order "
        "time");
  if (options.order == RowOrder::time && options.estimator != Estimator::blend)
    throw InputError(fmt::format("the {} estimator fills each row alone, not in the order of time",
                                 name_of(options.estimator)));
  if (options.is_discrete && !model.values)
    throw InputError(
        "the model's file is too old to know its columns' values; learn it again for --discrete");
}

}  // namespace

FillPlan plan_filling(const Model& model, const Observations& given, const FillOptions& options) {
  check_options(model, options);
  FillPlan plan = bare_plan(options);
  const bool is_series = is_of_series(model, options);
  const bool is_in_time = options.order != RowOrder::none;
  const bool may_smooth = is_series && is_in_time && options.estimator == Estimator::blend;
  Overview overview = look_over(given, model, options);
  series::Clock clock = clock_of_table(model, overview);
  std::optional<Observations> sorted;
  if (clock.is_shuffled && is_in_time && (may_smooth || options.max_gap)) {
    sorted = sorted_in_time(given, clock, &plan.places);
    overview = look_over(*sorted, model, options);
    // Its first rows may have shown a longer step than all of them have.
    clock = overview.clock.result(clock);
  }
  const Observations& table = sorted ? *sorted : given;
  if (model.bounds) plan.bounds = overview.bounds;
  if (!overview.opening.labels.empty()) {
    if (may_smooth && plan.sparse != nullptr)
      plan_sparse_series(model, clock, overview.opening, options.order, plan);
    if (may_smooth && plan.sparse == nullptr)
      plan_series(model, table, clock, overview.opening, options.order, plan);
    if (is_series && plan.estimator != Estimator::paper) widen_intervals(model, overview.opening, plan);
  }
  // The trials above filled other rows, so these come last.
  plan.sorted = sorted;
  plan.long_runs = overview.runs.long_runs();
  plan.has_limits = overview.has_limits && plan.estimator != Estimator::paper;
  plan.is_discrete = options.is_discrete;
  if (std::string ended = overview.runs.about_ended_columns(model.columns, clock);
      !ended.empty() && is_in_time && !clock.is_shuffled &&
      (plan.timing || clock.has_dates() || table.is_headed_as_time))
    plan.notes.push_back(std::move(ended));
  if (!model.angles.empty() && options.estimator != Estimator::paper) {
    const FillOptions plain{.order = plan.timing ? RowOrder::automatic : RowOrder::none};
    plan.of_circles.push_back(plan_filling(model.of_circles.front(), on_circles(table, model.angles), plain));
  }
  return plan;
}

}  // namespace figlearn
