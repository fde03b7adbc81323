#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/series/autoregression.hpp"
#include "model/series/cycles.hpp"

namespace figlearn {

/// Whether a table's rows follow one another in time.
enum class RowOrder { automatic, time, none };

/// Of "auto", "time" or "none". Throws InputError for another.
RowOrder order_named(std::string_view name);

namespace series {

/// How signals move from row to row, in standard units: cycles, plus an autoregression.
struct Memory {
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
  /// The residual beyond which a node's value is wild, in deviations.
  Array wild_levels;
};

/// "looks back 2 rows, 1 hour apart, with a cycle of 1 day"
std::string describe_memory(const Memory& memory);

}  // namespace series
}  // namespace figlearn
