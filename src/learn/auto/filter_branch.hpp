#pragma once

#include "learn/auto/views.hpp"
#include "learn/plus/learner.hpp"

namespace figlearn::automatic {

struct FilterBranch {
  /// Its filter is left out unless it describes the signals as they were given.
  plus::GraphFit fit;
  /// How far to believe it, from 0 to 1.
  double weight = 0;
  /// Whether its filter is greatest at the low frequencies.
  bool falls = false;
};

/// The fit of figlearn-plus, or nothing if the signals plainly follow no filter of a Laplacian.
/// `search` is of the given moments.
std::optional<FilterBranch> fit_as_filter(const Examination& examination, const Moments& given, bool weighted,
                                          plus::GraphSearch& search, Monitor& monitor);

}  // namespace figlearn::automatic
