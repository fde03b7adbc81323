#pragma once

#include <vector>

#include "report/page_data.hpp"
#include "report/summary.hpp"
#include "report/tuning.hpp"

// The trials are all simulated, or all on data sets.
namespace figlearn {

/// A plot has a panel for each filter and a series for each method.
struct Facets {
  Factor panels;
  Factor series;
  /// Says which of them pool namesakes, or is empty.
  std::string note;
  /// Makes data sets weigh equally in means, if there are several.
  std::optional<Factor> balance = {};
};

/// Pools filters or methods of one name if a plot could not tell so many apart.
Facets choose_facets(const TrialSet& trials);

/// Absent unless there are several groups, and some group has several data sets.
std::optional<Factor> dataset_groups(const TrialSet& trials);

/// SpreadData: percentiles over all trials, and a bounded sample of them.
Json spread_data(const TrialSet& trials, const Facets& facets, const std::vector<Measure>& measures);

/// A SpreadData of the expected and the real precision, or null if no trial expected one.
Json expectation_data(const TrialSet& trials, const Facets& facets);

/// The trials at every setting of the methods, and how they were tuned, if they were.
struct Untuned {
  const TrialSet& trials;
  const TuningRequest* tuning;
};

/// A TrendData for each parameter that varies, with about `most_points` in all.
Json trends_data(const TrialSet& trials, const Facets& facets, const std::vector<Measure>& measures,
                 std::size_t most_points, const Untuned& untuned);

}  // namespace figlearn
