#pragma once

#include <string>
#include <vector>

#include "model/series/long_gaps.hpp"
#include "model/series/rests.hpp"
#include "stats/series/autoregression.hpp"
#include "stats/series/cycles.hpp"

namespace figlearn::series {

/// How signals move from row to row, in standard units: cycles, plus an autoregression.
struct SeriesModel {
  Autoregression dynamics;
  std::vector<Cycle> cycles;
  /// If the table had dates, its step, and the cycles' times count from 1970. Else 0, and they count from
  /// its first row.
  double step_seconds = 0;
  /// Whether its dates put the month before the day, which a short table may not show.
  bool has_month_first = false;
  /// For each kind of gap, the share that a straight line has in its fill, and the factor on its deviation
  /// that makes 95% intervals hold.
  Array line_weights;
  Array spreads;
  /// Each node's mean squared change in one step.
  Array change_variances;
  /// The residual beyond which a node's value is an outlier, in deviations.
  Array outlier_levels;
  /// Older files lack this and the rest. As in `Clock`: both are gaps if its times had no zone.
  std::optional<Array> utc_offsets = std::nullopt;
  std::optional<LongGaps> long_gaps = std::nullopt;
  Rests rests = {};

  /// The sum of the cycles, with a row for each time. `phases` is empty, or holds each cycle's shift in
  /// steps.
  Matrix cycles_at(const Array& times, const Array& phases = {}) const;
};

/// "looks back 2 rows, 1 hour apart, with a cycle of 1 day"
std::string describe(const SeriesModel& model);

}  // namespace figlearn::series
