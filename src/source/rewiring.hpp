#pragma once

#include "base/parameters.hpp"
#include "graph/changes.hpp"
#include "stats/random.hpp"

namespace figlearn {

// Simulated changes of a graph.

/// There are none by default.
std::vector<Option> rewiring_options();

/// Half of `count`, rounded down, vanish from the edges in `weights`, and the rest appear among the pairs
/// that `graph` lacks, each with the weight of some edge. `graph` also has the edges that act at a lag, and
/// no signs. Both are changed. Throws std::runtime_error if there are too few of either.
GraphChange rewire(Matrix& graph, Matrix& weights, Index count, Index row, Random& random);

/// What shows of the changes among these nodes, which are ascending and get new numbers.
std::vector<GraphChange> changes_among(std::vector<GraphChange> changes, const Indices& nodes);

}  // namespace figlearn
