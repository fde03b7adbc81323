#pragma once

#include <cstddef>

#include "learn/figlearn/halves.hpp"
#include "learn/figlearn/settings.hpp"

namespace figlearn::wasserstein {

/// Ends one descent early, if the settings ask for that: once its loss or its edges have settled.
class StoppingRule {
 public:
  StoppingRule(const Settings& settings, const GraphHalf& graph) : settings_(settings), graph_(graph) {}

  /// Call after every iteration, counted from 1.
  bool is_met(std::size_t iteration, double least_loss);

 private:
  bool has_loss_settled(double least_loss);
  bool have_edges_settled();

  const Settings& settings_;
  const GraphHalf& graph_;
  /// As they were a window ago.
  double least_loss_ = unbounded;
  Matrix edges_;
};

}  // namespace figlearn::wasserstein
