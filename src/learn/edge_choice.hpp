#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

struct EdgeChoice {
  /// The least probability of a pair that is called an edge.
  double threshold = 1;
  double expected_precision = 0;
  double expected_recall = 0;
  double expected_f1 = 0;
};

/// Takes the most probable pairs, as many as give the greatest F1 in expected counts (Lipton, Elkan and
/// Naryanaswamy, 2014). Pairs of equal probability are taken together.
EdgeChoice choose_edges(Array probabilities);

}  // namespace figlearn
