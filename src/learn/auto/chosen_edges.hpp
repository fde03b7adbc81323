#pragma once

#include "learn/auto/diagnosis.hpp"

namespace figlearn::automatic {

/// The explained estimate, with the edges that the rule chooses. One that `auto` would not have chosen has no
/// lag, and its strength is read from the rows as they are.
Estimate explained_under(const EdgeRule& rule, Outcome outcome, const Problem& problem,
                         bool has_probabilities);

}  // namespace figlearn::automatic
