#pragma once

#include "report/page_data.hpp"
#include "report/trial_set.hpp"

// As many as fit in about `most_bytes`, spread evenly over the sweep.
namespace figlearn {

/// KeptData: single trials' graphs, filters and losses.
Json kept_data(const TrialSet& trials, std::size_t most_bytes);

/// PrecisionRecallData: the curves of all methods on single inputs.
Json precision_recall_data(const TrialSet& trials, std::size_t most_bytes);

}  // namespace figlearn
