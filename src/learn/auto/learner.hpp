#pragma once

#include "learn/method.hpp"

namespace figlearn::automatic {

// docs/auto.md explains the method. Each constant in this folder says where its value came from:
//
//   tuned    by hand, on simulations, with the scores on the outside data in view
//   derived  from a distribution
//   guard    against overflow or rounding; only its order of magnitude was chosen
//   budget   to save time where more work seldom changes the answer

inline constexpr std::string_view constant_sum_warning =
    "The rows have a constant sum. If they are shares of a whole, that alone links every pair, and the edges "
    "may be false: use the amounts themselves if you have them.";

/// The estimate's weights are edge probabilities or, if `weighted`, expected weights in units of the mean
/// edge. It has a filter only if the signals, as they are, follow one, or its graph is settled.
Estimate learn_graph(const Problem& problem, bool weighted, Monitor& monitor);

}  // namespace figlearn::automatic
