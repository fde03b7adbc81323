#pragma once

#include <map>

#include "stats/series/cycles.hpp"
#include "table/bounds.hpp"

namespace figlearn::series {

/// The times of a cycle at which a column always lies on a bound, as sunshine does at night. The key is the
/// column, the cycle and the step in that cycle.
using Rests = std::map<std::array<Index, 3>, double>;

/// Reads the table, if a column has a bound and a cycle has a whole number of steps.
Rests find_rests(const Observations& table, const Clock& clock, const std::vector<Cycle>& cycles,
                 const Bounds& bounds);

/// Which step of the cycle a time is.
Index step_in(const Cycle& cycle, double time);

}  // namespace figlearn::series
