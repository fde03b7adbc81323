#pragma once

#include <string>

#include "base/monitor.hpp"
#include "model/changes/timeline.hpp"
#include "stats/rows.hpp"

namespace figlearn {

// docs/changes.md explains the method. The constants in this folder are marked as in learn/auto/learner.hpp,
// but those that were tuned saw only simulations.

/// Throws InputError if a search on so many nodes would need more rows at once than it holds.
void check_nodes_for_changes(const std::string& table, std::size_t nodes);

/// Reads the rows once, as a series, and holds a bounded number of them. `nodes` are the columns to use, at
/// least two, and the edges are pairs of places in that list. The monitor hears no fractions.
Timeline find_changes(const RowSource& rows, const Indices& nodes, bool newest_first, Monitor& monitor);

}  // namespace figlearn
