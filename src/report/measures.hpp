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
  /// The worst that a trial can get: 0 if higher is better. Absent if the measure is no merit of a method.
  std::optional<double> worst = {};

  bool lower_is_better() const { return worst > 0; }
};

/// The scores, the time, and last the expected precision.
const std::vector<Measure>& all_measures();

/// Those, the scores of changes and the peak of the memory, which are shown only if they are named.
const std::vector<Measure>& named_measures();

/// The precision of the trials that expected one, so that the two can be compared.
Measure real_precision();

/// The name "all" stands for `all_measures`. Throws InputError with the likely fix.
std::vector<Measure> find_measures(const std::vector<std::string>& names);

/// The scores of calling every pair an edge, all of one weight. `weight_error` is NaN: it depends on the
/// true weights, which the results do not hold.
Scores chance_scores(double density, double nodes);

}  // namespace figlearn
