#pragma once

#include <vector>

#include "report/trial_set.hpp"

namespace figlearn {

/// What a table's rows go by unless the user says: whichever of data set, filter and labelled signals the
/// trials have, and last the method. The `taken` factors serve elsewhere in the table, so the rows give way
/// to them.
std::vector<Factor> default_factors(const TrialSet& trials, const std::vector<Factor>& taken = {});

}  // namespace figlearn
