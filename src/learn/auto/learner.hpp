#pragma once

#include "learn/auto/diagnosis.hpp"

namespace figlearn::automatic {

// docs/auto.md explains the method. Each constant in this folder says where its value came from:
//
//   tuned    by hand, on simulations, with the scores on the outside data in view
//   derived  from a distribution
//   guard    against overflow or rounding; only its order of magnitude was chosen
//   budget   to save time where more work seldom changes the answer

struct Settings {
  /// The estimate's weights are then expected weights in units of the mean edge, and else probabilities.
  bool weighted = false;
  /// Nothing for as far as the rows allow.
  std::optional<Index> max_lag = std::nullopt;
};

/// The estimate has a filter only if the signals, as they are, follow one, or its graph is settled.
Outcome learn_graph(const Problem& problem, const Settings& settings, Monitor& monitor);

}  // namespace figlearn::automatic
