#pragma once

#include "learn/method.hpp"
#include "learn/varying_nodes.hpp"

namespace figlearn {

struct EdgeChoice {
  /// The least probability of a pair that is called an edge.
  double threshold = 1;
  double expected_precision = 0;
  double expected_recall = 0;
  double expected_f1 = 0;
};

/// Takes the most probable pairs, as many as give the greatest F1 in expected counts (Lipton, Elkan and
/// Naryanaswamy, 2014). Pairs of equal probability are taken together, and none below `least_probability`.
/// `unlisted` are the expected edges among other pairs than these.
EdgeChoice choose_edges(Array probabilities, double least_probability = 0, double unlisted = 0);

/// Marks those edges in a graph whose weights are probabilities, and says what to expect of them.
void choose_edges(SparseEstimate& estimate, double unlisted, double least_probability);

/// Its weights are the probabilities, which are of the pairs of the nodes that vary.
Estimate with_chosen_edges(const Array& probabilities, const EdgeChoice& choice, const VaryingNodes& nodes);

}  // namespace figlearn
