#pragma once

#include <cstddef>

#include "report/grid.hpp"
#include "report/summary.hpp"

namespace figlearn {

struct GridStyle {
  std::size_t decimals = 4;
  bool with_intervals = false;
  /// Columns go by the results file's names and never depend on the data, each interval has a column of its
  /// own, and numbers keep every digit.
  bool for_programs = false;

  /// Empty for NaN.
  std::string show(double number) const;
};

/// The settings that tuning chose for the group, the commonest first, and with their trials if they are
/// several.
std::string settings_text(const Results& results, const TrialGroup& group, const GridStyle& style);

/// One line for each group of the summary, and notes on whatever needs explaining.
Grid summary_grid(const TrialSet& trials, const SummaryRequest& request, const GridStyle& style);

/// For a request of one measure and no reference: one column for each level of its last factor.
Grid across_grid(const TrialSet& trials, const SummaryRequest& request, const GridStyle& style);

}  // namespace figlearn
