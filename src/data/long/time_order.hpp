#pragma once

#include <string>
#include <vector>

#include "data/long/pivot.hpp"

namespace figlearn::tables {

/// Sorts the pivot's times, if all are dates or all are numbers. Two spellings of one date become one time,
/// and so do the stamps of nodes that are polled one just after another.
void put_in_time(Pivot& pivot);

}  // namespace figlearn::tables
