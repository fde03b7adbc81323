#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "store/results.hpp"

namespace figlearn {

/// Something that a table can average: one of a trial's scores, its time, or the precision that it expected.
struct Measure {
  /// The column's name in the results file.
  std::string name;
  std::string title;
  /// NaN if the trial has none.
  std::function<double(const Row&)> of;
  /// The worst that a trial can get, which is above 0 only if lower is better. Absent if the measure is no
  /// merit of a method.
  std::optional<double> worst = {};
  /// Whether only "all" brought it, and it is none of those whose columns scripts count on.
  bool is_extra = false;

  bool lower_is_better() const { return worst > 0; }
  /// Times this, a lower value is better.
  double loss_sign() const { return lower_is_better() ? 1 : -1; }
  bool is_bounded() const { return std::isfinite(worst.value_or(0)); }
  bool is_lacking(const Row& row) const { return !row.failed() && !std::isfinite(of(row)); }
};

/// Every one that `find_measures` knows.
std::vector<Measure> named_measures(const Plan& plan = {});

/// The name "all" stands for all but the scores of changes and the peak of the memory. Throws InputError with
/// the likely fix.
std::vector<Measure> find_measures(const std::vector<std::string>& names, const Plan& plan = {});

/// These, and then the user's own scores.
std::vector<Measure> with_own_scores(std::vector<std::string> names, const Plan& plan);

/// The precision of the trials that expected one, so that the two can be compared.
Measure real_precision();

/// The row as it would be for calling every pair an edge, all of one weight. What depends on the true
/// weights, which the results do not hold, is NaN.
Row chance_row(const Row& row, const Plan& plan);

}  // namespace figlearn
