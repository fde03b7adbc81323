#include "model/series/wild_runs.hpp"

#include <algorithm>

#include "base/gaps.hpp"

namespace figlearn::series {

Indices wild_run_at(const Matrix& rows, Index t, Index column, double least_jump) {
  constexpr Index longest_run = 100;  // Longer is a change of level. A round number.
  Indices known;
  for (Index k = std::max<Index>(t - longest_run - 1, 0); k < std::min(t + longest_run + 2, rows.rows());
       ++k) {
    if (!is_gap(rows(k, column))) known.push_back(k);
  }
  const Index count = std::ssize(known);
  // Into the known value with this number.
  const auto jump = [&](Index k) {
    return k > 0 && k < count ? rows(known[k], column) - rows(known[k - 1], column) : 0;
  };
  const Index next = std::ranges::lower_bound(known, t) - known.begin();
  const Index edge = std::abs(jump(next)) > std::abs(jump(next + 1)) ? next : next + 1;
  if (std::abs(jump(edge)) < least_jump) return {};
  for (Index length = 1; length < count; ++length) {
    for (const Index other : {edge + length, edge - length}) {
      if (jump(other) / jump(edge) < -0.5)
        return {known.begin() + std::min(edge, other), known.begin() + std::max(edge, other)};
    }
  }
  return {};
}

}  // namespace figlearn::series
