#pragma once

#include <functional>

#include "linalg/matrix.hpp"

namespace figlearn::plus {

/// What a node's degree adds to the log odds of its pairs.
struct DegreeMessages {
  /// To each of the pairs that were given.
  Array to_pairs;
  /// To one more, which is unlikely.
  double to_outsider = 0;
  /// The logarithm of the sum, over all sets of edges, of their odds times the factor.
  double log_total = 0;
};

/// A step of belief propagation. The pairs are edges independently, with these log odds, but for a factor
/// that depends on their count: `gain(d)` is the rise in its logarithm from d edges to d + 1. For none it
/// is 1.
DegreeMessages degree_messages(const Array& log_odds, const std::function<double(Index)>& gain);

}  // namespace figlearn::plus
