#pragma once

#include "report/score_data.hpp"

// The page's tables of scores. The trials are all simulated, or all on data sets.
namespace figlearn {

/// TableData: the main scores' means.
Json means_table(const TrialSet& trials, const Facets& facets);

/// TableData: each setting of each method, before any tuning.
Json settings_table(const TrialSet& untuned, const Facets& facets, const Measure& tuned_by);

/// For each measure, a list of TitledTable: the mean ranks, and method against data set or kind of signals.
Json comparison_tables(const TrialSet& trials, const Facets& facets, const std::vector<Measure>& measures);

}  // namespace figlearn
