#pragma once

#include "learn/method.hpp"

namespace figlearn::automatic {

// docs/auto.md explains the method. Each constant in this folder says where its value came from:
//
//   tuned    by hand, on simulations, with the scores on the outside data in view
//   derived  from a distribution
//   guard    against overflow or rounding; only its order of magnitude was chosen
//   budget   to save time where more work seldom changes the answer

/// The estimate's weights are edge probabilities or, if `weighted`, expected weights in units of the mean
/// edge. It has a filter only if the signals, as they are, follow one, or its graph is settled.
Estimate learn_graph(const Problem& problem, bool weighted, Monitor& monitor);

}  // namespace figlearn::automatic
