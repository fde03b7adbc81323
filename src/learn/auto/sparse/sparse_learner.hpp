#pragma once

#include "learn/auto/diagnosis.hpp"

namespace figlearn::automatic {

// docs/large.md explains the sparse path.

SparseMethod sparse_method();

/// The same graph in matrices, for whatever needs those. Empty rows part the problem's runs.
Outcome learn_sparsely(const Problem& problem, const Parameters& parameters, Monitor& monitor);

}  // namespace figlearn::automatic
