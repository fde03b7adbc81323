#pragma once

#include "report/summary.hpp"

namespace figlearn {

/// Within each set of groups that differ only in their method, every pair gets Student's paired test, over
/// the inputs that both finished or else over the levels of the balance. Holm's correction counts all those
/// pairs, since the data pick the best. Throws InputError if there are too many methods.
void add_standings(const TrialSet& trials, const SummaryRequest& request, std::vector<TrialGroup>& groups);

}  // namespace figlearn
