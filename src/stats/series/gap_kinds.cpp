#include "stats/series/gap_kinds.hpp"

#include <algorithm>

#include "base/gaps.hpp"

namespace figlearn::series {

ArrayXX by_gap_kind(const Matrix& rows, const Array& values) {
  ArrayXX result = ArrayXX::Zero(rows.rows(), rows.cols());
  const Flags is_empty = rows.array().isNaN().rowwise().all();
  for (Index j = 0; j < rows.cols(); ++j) {
    for (Index first = 0, end = 0; first < rows.rows(); first = ++end) {
      while (end < rows.rows() && is_gap(rows(end, j))) ++end;
      const bool is_long = end - first >= shortest_outage;
      for (Index t = first; t < end; ++t) {
        result(t, j) = std::max(is_empty[t] ? values[whole_row] : 0, is_long       ? values[outage]
                                                                     : is_empty[t] ? 0
                                                                                   : values[single_cell]);
      }
    }
  }
  return result;
}

CellFlags random_gaps(Index rows, Index columns, GapKind kind, double share, Random& random) {
  CellFlags hidden = CellFlags::Zero(rows, columns);
  if (kind == single_cell) {
    for (bool& cell : values_of(hidden)) cell = random.uniform() < share;
  } else if (kind == whole_row) {
    for (Index t = 0; t < rows; ++t) hidden.row(t) = random.uniform() < share;
  } else {
    // From 12 to 48 rows, or less in a short table.
    const Index shortest = std::min(std::clamp(rows / 20, shortest_outage, 2 * shortest_outage), rows);
    for (double left = -std::log1p(-share) * rows * columns; left > 0;) {
      const Index length = std::min<Index>(shortest + random.below(3 * shortest + 1), (rows + 1) / 2);
      const Index column = random.below(columns);
      hidden.col(column).segment(random.below(rows - length + 1), length) = true;
      left -= length;
    }
  }
  return hidden;
}

CellFlags validation_gaps(const Matrix& rows, Random& random) {
  // Enough to place a 95% interval, and few enough to leave the other gaps as easy as they are. Round
  // numbers.
  constexpr double copied_share = 0.05;
  constexpr double cell_share = 0.015;
  constexpr double outage_share = 0.04;
  constexpr double row_share = 0.04;
  constexpr double row_budget = 4e8;  // An empty row costs the cube of the nodes.
  constexpr Index block = 64;         // The table's own gaps are copied in blocks of so many rows.

  const Index count = rows.rows();
  const Index n = rows.cols();
  const double empty_rows = std::max(row_budget / std::pow(n, 3), 3.0);
  CellFlags hidden = random_gaps(count, n, single_cell, cell_share, random);
  hidden = hidden || random_gaps(count, n, outage, outage_share, random);
  hidden = hidden || random_gaps(count, n, whole_row, std::min(row_share, empty_rows / count), random);
  const CellFlags own = rows.array().isNaN();
  const double chance = copied_share * own.size() / std::max<Index>(own.count(), 1);
  for (Index first = 0; first < count; first += block) {
    if (random.uniform() > chance) continue;
    for (Index t = first; t < std::min(first + block, count); ++t)
      hidden.row(t) = hidden.row(t) || own.row((t + 1 + count * 3 / 8) % count);
  }
  return hidden && !own;
}

}  // namespace figlearn::series
