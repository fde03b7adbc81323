#pragma once

#include <vector>

#include "learn/figlearn/settings.hpp"
#include "linalg/matrix.hpp"

namespace figlearn::wasserstein {

struct Layer {
  /// A row for each output.
  Matrix weights;
  Vector biases;
};

/// From one input to one output, with a ReLU after every layer but the last.
using Network = std::vector<Layer>;

struct Start {
  /// One for each pair i < j, row by row.
  Array logits;
  Network network;
};

/// The very start of the paper's program, whose table depends on it: PyTorch's draws from one MT19937.
Start draw_start(std::size_t nodes, const Settings& settings);

}  // namespace figlearn::wasserstein
