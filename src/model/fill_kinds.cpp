#include "model/fill_kinds.hpp"

#include <algorithm>
#include <cmath>

#include "base/censoring.hpp"

namespace figlearn {
namespace {

// Tuned by the coverage of simulated columns and tables of 6 to 60 values.
constexpr double enough_values = 80;
constexpr double values_to_double = 10;  // a variance, for the doubt about the variance itself
constexpr double values_of_no_use = 6;   // for a regression on the other columns

/// The mean and the deviation of a normal distribution between two ends, which may be infinite. Sums stay
/// sound far out in a tail, where the formulas cancel.
std::pair<double, double> truncated_normal(double mean, double deviation, double low, double high) {
  constexpr Index points = 64;
  const double peak = std::clamp(mean, low, high);
  const double reach = 6 * deviation / (1 + std::abs(peak - mean) / deviation);
  const double first = std::max(low, peak - reach);
  const double width = std::min(high, peak + reach) - first;
  const Array values = first + width / points * Array::LinSpaced(points, 0.5, points - 0.5);
  Array weights = (-(values - peak) * (values + peak - 2 * mean) / (2 * deviation * deviation)).exp();
  weights /= weights.sum();
  const double centre = (weights * values).sum();
  return {centre, std::sqrt((weights * (values - centre).square()).sum())};
}

void keep_within(const Limit& limit, bool is_never_negative, FilledRow& row, Index j) {
  double low = -unbounded;
  double high = unbounded;
  (limit.is_upper ? high : low) = limit.value;
  if (limit.is_upper && is_never_negative && limit.value > 0) low = 0;
  if (row.deviations.size() > 0 && row.deviations[j] > 0) {
    std::tie(row.values[j], row.deviations[j]) =
        truncated_normal(row.values[j], row.deviations[j], low, high);
  }
  row.values[j] = std::clamp(row.values[j], low, high);
}

}  // namespace

FillKinds::FillKinds(const Model& model, const FillPlan& plan)
    : model_(model),
      plan_(plan),
      ticker_(plan.timing ? plan.timing->clock : series::Clock()),
      factors_(Array::Constant(model.columns.constants.size(), plan.widening * plan.widening)),
      additions_(0 * factors_) {
  if (!model.values || plan.estimator == Estimator::sample) return;
  const Indices& nodes = model.columns.nodes;
  const Array scarcity = (1 / model.values->counts(nodes).max(1) - 1 / enough_values).max(0);
  factors_(nodes) *= 1 + values_to_double * scarcity;
  // In a series the neighbours in time tell most, and the few values' whole spread says nothing of that.
  const Array relative =
      plan.timing ? Array((scarcity - std::max(1.0 / model.rows - 1 / enough_values, 0.0)).max(0)) : scarcity;
  additions_(nodes) = (values_of_no_use * relative * model.columns.scale).square() * plan.variances(model);
}

void FillKinds::apply(FilledRow& row) {
  const double time = plan_.rests.empty() ? 0 : ticker_.next(row.label).time;
  for (Index j = 0; j < row.values.size(); ++j) {
    if (!is_gap(row.known[j])) continue;
    if (row.deviations.size() > 0 && factors_[j] > 1)
      row.deviations[j] = std::sqrt(factors_[j] * (row.deviations[j] * row.deviations[j] + additions_[j]));
    if (const std::optional<Limit> limit = limit_of(row.known[j])) {
      keep_within(*limit, model_.bounds && model_.bounds->lowest[j] >= 0, row, j);
      continue;
    }
    if (plan_.bounds) row.values[j] = plan_.bounds->clamp(j, row.values[j]);
    if (plan_.rests.empty()) continue;
    const std::vector<series::Cycle>& cycles = model_.series_model.value().cycles;
    for (Index c = 0; c < std::ssize(cycles); ++c) {
      const auto rest =
          plan_.rests.find({j, c, series::step_in(cycles[c], time + plan_.timing.value().phases[c])});
      if (rest == plan_.rests.end()) continue;
      row.values[j] = rest->second;
      if (row.deviations.size() > 0) row.deviations[j] = 0;
    }
  }
}

void FillKinds::follow_options(FilledRow& row, Index place) const {
  if (!plan_.is_discrete && plan_.long_runs.empty()) return;
  for (Index j = 0; j < row.values.size(); ++j) {
    if (!is_gap(row.known[j]) || is_gap(row.values[j]) || limit_of(row.known[j])) continue;
    if (plan_.is_discrete) {
      const double nearest = model_.values.value().nearest(j, row.values[j]);
      if (row.deviations.size() > 0)
        row.deviations[j] = std::hypot(row.deviations[j], nearest - row.values[j]);
      row.values[j] = nearest;
    }
    if (plan_.long_runs.empty()) continue;
    const auto later = plan_.long_runs[j].upper_bound(place);
    if (later == plan_.long_runs[j].begin() || std::prev(later)->second <= place) continue;
    row.values[j] = gap_value;
    if (row.deviations.size() > 0) row.deviations[j] = gap_value;
  }
}

}  // namespace figlearn
