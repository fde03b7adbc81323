#pragma once

#include <vector>

#include "stats/series/cycles.hpp"
#include "table/summary.hpp"

namespace figlearn::series {

/// Evenly spaced rows, oldest first, in standard units. A time that was skipped has an empty row.
using Stretch = TimedRows;

/// All of the table, or if it is long, a bounded sample of runs that are spread over it. A
/// stretch also ends at a long pause, and where smoothing it would take too much memory.
std::vector<Stretch> read_stretches(const Observations& table, const TableSummary& summary);

/// End to end.
TimedRows joined(const std::vector<Stretch>& stretches);

}  // namespace figlearn::series
