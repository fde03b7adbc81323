#pragma once

#include "learn/auto/examination.hpp"
#include "learn/plus/learner.hpp"

namespace figlearn::automatic {

struct FilterBranch {
  /// Its filter is left out unless it describes the signals as they were given.
  plus::GraphFit fit;
  /// In the probabilities, from 0 to 1.
  double share = 0;
};

/// The fit of figlearn-plus, or nothing if it would have no share. `belief` is the probability of a filter
/// before any was fitted, and `search` is of the given moments.
std::optional<FilterBranch> fit_as_filter(const Examination& examination, double belief, const Moments& given,
                                          bool weighted, plus::GraphSearch& search, Monitor& monitor);

}  // namespace figlearn::automatic
