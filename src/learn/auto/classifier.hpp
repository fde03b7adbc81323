#pragma once

#include "learn/auto/features.hpp"

namespace figlearn::automatic {

/// Each pair's probability of being an edge, by a small neural network that was fitted to simulated tables of
/// many kinds. It is thus the posterior under a prior in which no one model is right.
Array edge_probabilities(const Features& features);

}  // namespace figlearn::automatic
