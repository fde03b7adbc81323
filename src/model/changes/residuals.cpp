#include "model/changes/residuals.hpp"

#include <limits>

#include "base/gaps.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/running.hpp"
#include "stats/series/cycles.hpp"

namespace figlearn::changes {
namespace {

constexpr Index median_reach = 50;  // A level that lasts longer is followed. Tuned.

template <typename Function>
Matrix for_each_node(Matrix rows, Function function) {
  for (Index j = 0; j < rows.cols(); ++j) rows.col(j) = function(Array(rows.col(j)));
  return rows;
}

Array without_stuck_runs(Array series) {
  constexpr Index shortest = 20;  // A coin falls on one side so often once in a million rows. Derived.
  for (Index start = 0, end = 0; start < series.size(); start = end) {
    Index count = 1;
    for (end = start + 1; end < series.size() && (series[end] == series[start] || is_gap(series[end])); ++end)
      count += is_gap(series[end]) ? 0 : 1;
    if (count >= shortest) series.segment(start, end - start) = gap_value;
  }
  return series;
}

/// In units of the values' median distance from their median, so that no later sum overflows.
Array in_own_units(const Array& series) {
  const Array centred = series - known_quantile(series, 0.5);
  const double unit = known_quantile((centred == 0).select(gap_value, centred.abs()), 0.5);
  return unit > 0 ? Array(centred / unit) : Array::Constant(series.size(), gap_value);
}

/// A running median follows steps, and no outlier moves it. Those become gaps.
Array about_level(const Array& series) {
  constexpr double far = 5 / normal_median;  // Five deviations, which no normal value reaches.
  constexpr Index stride = 16;               // A step in the level is smeared over so many rows. Budget.
  const Array rest = series - running_median(series, median_reach, stride);
  Array usual = running_median(rest.abs(), median_reach, median_reach);
  // Where many values are one and the same, as without rain, the median size is next to nothing.
  constexpr double most_ties = 0.1;
  if ((rest == 0).count() > most_ties * rest.size()) usual = usual.max(known_quantile(rest.abs(), 0.9) / 2);
  return (rest.abs() < far * usual).select(rest, gap_value);
}

/// A median's own error is slow, and differs between nodes, which would pass for a cycle or a link. A mean is
/// linear, so taking it out leaves the links as they are.
Array without_slow_part(const Array& series) {
  constexpr Index reach = 25;  // It takes 2% of the noise with it. Tuned.
  return series - running_sum(series, reach) / running_sum(known_marks(series), reach);
}

/// Over the mean size of its neighbours, as far out as predicts each value's size best.
Array at_unit_volatility(const Array& series) {
  constexpr double prior_rows = 0.01;  // of the overall size, for a value without neighbours. Guard.
  constexpr double reluctance = 5;     // to shorten the reach, which adds noise, in log likelihood. Tuned.
  const Array sizes = series.abs();
  const Array marks = known_marks(series);
  const double prior_sum = prior_rows * sizes.isNaN().select(0, sizes).mean() + 1e-300;
  Array best = Array::Ones(series.size());
  double least_loss = std::numeric_limits<double>::infinity();
  for (Index reach = median_reach; reach < 3 * std::max(series.size(), median_reach); reach *= 3) {
    const Array scales = ((running_sum(sizes, reach) - sizes).max(0) + prior_sum) /
                         (running_sum(marks, reach) - marks + prior_rows);
    // Laplace's likelihood, which a long tail sways less than Gauss's.
    const double loss =
        (marks > 0).select(scales.log() + sizes / scales, 0).sum() - reluctance * std::log(reach);
    if (loss < least_loss) std::tie(least_loss, best) = std::pair(loss, scales);
  }
  return series / best;
}

/// Returns what is then left about the level. A strong cycle hides weak ones and blurs the level, so both are
/// found again after each round.
Matrix take_out_cycles(Matrix& rows, Monitor& monitor) {
  constexpr int most_rounds = 3;  // Budget.
  for (int round = 0;; ++round) {
    monitor.step(0);
    Matrix rest = for_each_node(rows, about_level);
    Matrix fast = standard_columns(for_each_node(rest, without_slow_part));
    const std::vector<double> frequencies =
        round < most_rounds ? series::cycle_frequencies(fast) : std::vector<double>();
    if (frequencies.empty()) return fast;
    for (const double frequency : frequencies) {
      const Matrix cycle = series::fitted_cycle(rest, frequency);
      rest -= cycle;
      rows -= cycle;
    }
  }
}

}  // namespace

Matrix residuals_of(Matrix rows, Monitor& monitor) {
  // Less autocorrelation wastes under an eighth of the rows, while a difference would double the gaps.
  // Derived.
  constexpr double least_persistence = 0.25;
  rows = for_each_node(std::move(rows), [](const Array& x) { return in_own_units(without_stuck_runs(x)); });
  Matrix rest = take_out_cycles(rows, monitor);
  if (const double persistence = ar_coefficient(rest, 1); std::abs(persistence) > least_persistence) {
    rows.bottomRows(rows.rows() - 1) = quasi_differences(rows, 1, persistence);
    rows.row(0).setConstant(gap_value);
    rest = for_each_node(std::move(rows), [](const Array& x) { return without_slow_part(about_level(x)); });
  }
  return for_each_node(std::move(rest), at_unit_volatility);
}

}  // namespace figlearn::changes
