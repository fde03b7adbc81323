#pragma once

#include "base/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn::changes {

struct Comparison {
  /// The log Bayes factor of some edges having appeared or vanished, against none. A link that only grew or
  /// shrank adds nothing to it.
  double evidence = 0;
  /// Each pair's probability of being an edge only after, only before, and on both sides.
  Array appeared;
  Array vanished;
  Array stayed;
};

/// Of the graphs behind two stretches of residuals.
Comparison compare_graphs(const Matrix& before, const Matrix& after, Monitor& monitor);

}  // namespace figlearn::changes
