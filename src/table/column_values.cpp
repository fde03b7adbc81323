#include "table/column_values.hpp"

#include <cmath>

namespace figlearn {

double ColumnValues::nearest(Index column, double value) const {
  if (is_gap(levels(column, 0))) return is_whole[column] != 0 ? std::round(value) + 0.0 : value;
  double best = levels(column, 0);
  for (const double level : row_of(levels, column)) {
    if (std::abs(level - value) < std::abs(best - value)) best = level;
  }
  return best;
}

ColumnValues column_values(const std::vector<ColumnSummary>& summaries) {
  const Index width = std::ssize(summaries);
  ColumnValues values{Array(width), Matrix::Constant(width, ColumnSummary::most_levels, gap_value),
                      Array(width)};
  Index most = 1;
  for (Index j = 0; j < width; ++j) {
    const std::vector<double>& levels = summaries[j].levels();
    values.counts[j] = summaries[j].count();
    values.is_whole[j] = summaries[j].is_whole() ? 1 : 0;
    // A short column has few values whatever its kind.
    if (levels.size() > ColumnSummary::most_levels || 2 * levels.size() > summaries[j].count()) continue;
    std::ranges::copy(levels, &values.levels(j, 0));
    most = std::max(most, std::ssize(levels));
  }
  values.levels.conservativeResize(width, most);
  return values;
}

}  // namespace figlearn
