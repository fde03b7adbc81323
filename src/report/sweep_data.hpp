#pragma once

#include "report/page_data.hpp"
#include "report/tuning.hpp"

namespace figlearn {

/// The PageData of a sweep, without its title. Without `tuning`, each setting of a method stands for itself.
Json sweep_data(const TrialSet& trials, const std::optional<TuningRequest>& tuning = {});

}  // namespace figlearn
