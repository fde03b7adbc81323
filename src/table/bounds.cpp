#include "table/bounds.hpp"

#include <numbers>

namespace figlearn {
namespace {

// Round numbers. Rounding alone seldom puts so many values on an extreme.
constexpr double fewest_piled = 5;
constexpr std::size_t fewest_visits = 3;  // A counter rests on its latest value once.
constexpr double least_piled_share = 0.02;
constexpr double fewest_missed = 3;  // crossings, of which a normal column has none one time in 20

/// `side` is -1 for the lower end and 1 for the upper.
double plain_bound(const ColumnSummary& summary, const Extreme& extreme, double side) {
  const double count = summary.count();
  if (extreme.visits >= fewest_visits && extreme.count >= std::max(fewest_piled, least_piled_share * count))
    return extreme.value;
  for (const double bound : {0.0, side, 100 * side}) {
    if (side * (bound - extreme.value) < 0) continue;
    const double deviations = std::abs(bound - summary.mean()) / std::sqrt(summary.variance());
    if (count * std::erfc(deviations / std::numbers::sqrt2) / 2 >= fewest_missed) return bound;
  }
  return gap_value;
}

}  // namespace

Bounds extremes_of(const std::vector<ColumnSummary>& summaries) {
  Bounds extremes{Array(summaries.size()), Array(summaries.size())};
  for (Index j = 0; j < std::ssize(summaries); ++j) {
    extremes.lowest[j] = summaries[j].lowest().value;
    extremes.highest[j] = summaries[j].highest().value;
  }
  return extremes;
}

Bounds plain_bounds(const std::vector<ColumnSummary>& summaries) {
  const Array none = Array::Constant(std::ssize(summaries), gap_value);
  Bounds bounds{none, none};
  for (Index j = 0; j < none.size(); ++j) {
    if (!summaries[j].varies()) continue;
    bounds.lowest[j] = plain_bound(summaries[j], summaries[j].lowest(), -1);
    bounds.highest[j] = plain_bound(summaries[j], summaries[j].highest(), 1);
  }
  return bounds;
}

}  // namespace figlearn
