#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/statistics.hpp"
#include "report/measures.hpp"
#include "report/trial_set.hpp"

namespace figlearn {

/// What to average, and over which trials.
struct SummaryRequest {
  std::vector<Factor> by;
  std::vector<Measure> measures;
  /// Adds groups for calling every pair an edge. One of the factors must be on the method axis.
  bool with_chance = false;
  /// The method, as an index into the plan's choices, that the others are compared with input by input.
  std::optional<std::uint32_t> reference;
  /// Its levels weigh equally in each group, and so do the settings within a level.
  std::optional<Factor> balance = {};
  /// Finds the best of the groups that differ only in their method, and tests the others against it.
  bool with_marks = false;
};

/// A mean among those of the other methods.
struct Standing {
  bool is_best = false;
  /// Of the paired test against the best, after Holm's correction. NaN where there is no test.
  double p = gap_value;
};

/// The trials that share a level of every factor.
struct TrialGroup {
  /// The level that a chance group has in each factor on the method axis.
  static constexpr std::uint32_t chance = Factor::left_out - 1;

  std::vector<std::uint32_t> levels;
  bool is_chance = false;
  /// The trials that did not fail. Only they count in the means.
  std::size_t trials = 0;
  std::size_t failed = 0;
  /// Among `trials`.
  std::size_t warned = 0;
  /// The levels of the request's `balance` that have any of `trials`.
  std::size_t balanced = 0;
  /// One for each measure. They are over the trials, or else over the levels of `balance`.
  std::vector<RunningMean> means;
  /// The trials whose input the reference finished too, and their measures less the reference's.
  std::size_t pairs = 0;
  std::vector<RunningMean> differences;
  /// One for each measure, if the request has marks. Absent where there is nothing to compare.
  std::vector<std::optional<Standing>> standings;
  /// Among tuned results, how many trials had each `Row::setting`.
  std::map<std::uint32_t, std::size_t> settings;

  /// The counts alone.
  void include(const TrialGroup& part);
};

/// In the order of the levels. Throws InputError if chance has no column to stand in.
std::vector<TrialGroup> summarise(const TrialSet& trials, const SummaryRequest& request);

/// The one method that has this label or name. Throws InputError with the likely fix.
std::uint32_t find_reference(const Plan& plan, const std::string& name);

}  // namespace figlearn
