#include "model/series/rests.hpp"

#include <cmath>

namespace figlearn::series {
namespace {

// Round numbers.
constexpr double most_rest_chance = 0.02;  // that a step's values all lie on the bound by luck
constexpr double fewest_rests = 4;
constexpr double most_busy_share = 0.25;       // of some other step's values. Rain is rare at every hour.
constexpr double longest_rest_cycle = 10'080;  // The minutes of a week. Budget.

/// A row for each step of a cycle, and a column for each bound.
struct StepCounts {
  Index cycle = 0;
  ArrayXX values;
  ArrayXX on_bound;
};

}  // namespace

Index step_in(const Cycle& cycle, double time) {
  const double turns = (time + 0.25) / cycle.period;
  return static_cast<Index>(cycle.period * (turns - std::floor(turns))) %
         std::max(std::lround(cycle.period), 1L);
}

Rests find_rests(const Observations& table, const Clock& clock, const std::vector<Cycle>& cycles,
                 const Bounds& bounds) {
  Array all_bounds(2 * bounds.lowest.size());
  all_bounds << bounds.lowest, bounds.highest;
  Indices columns = indices_where(!all_bounds.isNaN());
  const Array levels = all_bounds(columns);
  for (Index& column : columns) column %= bounds.lowest.size();
  std::vector<StepCounts> counts;
  for (Index c = 0; c < std::ssize(cycles) && !columns.empty(); ++c) {
    const double period = cycles[c].period;
    if (period > longest_rest_cycle || std::abs(period - std::round(period)) > 1e-6) continue;
    const ArrayXX zeros = ArrayXX::Zero(std::lround(period), levels.size());
    counts.push_back({c, zeros, zeros});
  }
  if (counts.empty()) return {};
  Ticker ticker(clock);
  table.rows([&](std::span<const double> row) {
    const double time = ticker.next(table.row_label()).time;
    const Array values = as_array(row)(columns);
    for (StepCounts& own : counts) {
      const Index step = step_in(cycles[own.cycle], time);
      own.values.row(step) += (!values.isNaN()).cast<double>().transpose();
      own.on_bound.row(step) += (values == levels).cast<double>().transpose();
    }
  });
  Rests rests;
  for (const auto& [cycle, values, on_bound] : counts) {
    for (Index k = 0; k < levels.size(); ++k) {
      if (!(values.col(k) >= fewest_rests && on_bound.col(k) <= most_busy_share * values.col(k)).any())
        continue;
      const double share = on_bound.col(k).sum() / values.col(k).sum();
      for (Index step = 0; step < values.rows(); ++step) {
        const double count = values(step, k);
        if (on_bound(step, k) == count && count >= fewest_rests && std::pow(share, count) < most_rest_chance)
          rests[{columns[k], cycle, step}] = levels[k];
      }
    }
  }
  return rests;
}

}  // namespace figlearn::series
