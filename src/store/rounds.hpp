#pragma once

#include "store/results.hpp"

namespace figlearn {

/// Where the plan's stopping rule stands with the settings of a request.
struct Rounds {
  /// For each setting, the end of its first unfinished round, or else of the round at which it stopped.
  RepeatCounts due;
  /// The settings that stopped: with every interval narrow enough, at the most repeats, and for want of the
  /// score.
  std::size_t narrow = 0;
  std::size_t exhausted = 0;
  std::size_t unscored = 0;
};

/// It looks at whole rounds alone, so neither the trials' order nor a kill affects it. It is empty without a
/// rule, and for a request that names its repeats or ids.
Rounds apply_stopping_rule(const Results& results, const Request& request);

}  // namespace figlearn
