#pragma once

#include <vector>

#include "model/preparation.hpp"
#include "model/series/clock.hpp"
#include "model/series/cycles.hpp"

namespace figlearn::series {

/// Evenly spaced rows, oldest first, in standard units. A time that was skipped has an empty row.
using Stretch = TimedRows;

/// All of a table of so many rows, or if it is long, a bounded sample of runs that are spread over it. A
/// stretch also ends at a long pause, and where smoothing it would take too much memory.
std::vector<Stretch> read_stretches(const Observations& table, std::size_t length, const Columns& columns,
                                    const Clock& clock);

/// End to end.
TimedRows joined(const std::vector<Stretch>& stretches);

}  // namespace figlearn::series
