#pragma once

#include <cstdint>
#include <vector>

#include "linalg/distributed/layout.hpp"

namespace figlearn {

/// A pair of nodes that is an edge, or might be one. The source is the lesser.
struct WeightedPair {
  Node source = 0;
  Node target = 0;
  float weight = 0;
  /// As in `EdgeDetails`. The lags are those after which the source acts on the target, and the reverse.
  float strength = 0;
  std::uint8_t forward_lag = 0;
  std::uint8_t backward_lag = 0;
  bool is_edge = true;
};

/// A graph that takes memory only for the pairs that it lists. Any other has the weight 0.
struct SparseGraph {
  Index nodes = 0;
  /// By source, and then by target.
  std::vector<WeightedPair> pairs = {};
};

}  // namespace figlearn
