#pragma once

#include "base/monitor.hpp"
#include "linalg/single.hpp"
#include "model/sparse_model.hpp"

namespace figlearn {

// Every rank calls these at once. `values` has a row for each own column, with a mean square of about 1 and
// NaN for a gap.

/// For each own column, some others.
using Neighbourhoods = std::vector<std::vector<Node>>;

/// The columns that each is to be filled from: those that it has an edge to, and those of their neighbours
/// that say more of it. A graph is a skeleton, which leaves out a child's other parents, for one.
Neighbourhoods choose_neighbourhoods(const Layout& layout, const SingleMatrix& values,
                                     const SparseModel& model, Monitor& monitor);

/// As `SparseImputer` holds them, for the own columns. Gaps are drawn from the correlations so far, in turns
/// with estimating those anew: the stochastic EM of Celeux and Diebolt (1985).
std::vector<float> local_correlations(const Layout& layout, const SingleMatrix& values,
                                      const Neighbourhoods& neighbourhoods, Monitor& monitor);

}  // namespace figlearn
