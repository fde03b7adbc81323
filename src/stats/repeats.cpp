#include "stats/repeats.hpp"

#include <algorithm>

#include "base/gaps.hpp"

namespace figlearn {
namespace {

/// Gaps are equal, and come first.
bool comes_before(double a, double b) {
  return a < b || (is_gap(a) && !is_gap(b));
}

/// For each row, the log of the chance that independent columns would give it.
Array log_chances(const Matrix& rows) {
  Array logs = Array::Zero(rows.rows());
  for (Index j = 0; j < rows.cols(); ++j) {
    Array sorted = rows.col(j);
    std::sort(sorted.begin(), sorted.end(), comes_before);
    for (Index t = 0; t < rows.rows(); ++t) {
      const auto [first, end] = std::equal_range(sorted.begin(), sorted.end(), rows(t, j), comes_before);
      logs[t] += std::log(static_cast<double>(end - first) / rows.rows());
    }
  }
  return logs;
}

Flags are_copies(const Matrix& rows) {
  const auto is_less = [&](Index a, Index b) {
    return std::ranges::lexicographical_compare(row_of(rows, a), row_of(rows, b), comes_before);
  };
  Indices order = indices_where(!rows.array().isNaN().rowwise().all());
  std::ranges::stable_sort(order, is_less);
  Flags repeats = Flags::Zero(rows.rows());
  for (std::size_t k = 1; k < order.size(); ++k) repeats[order[k]] = !is_less(order[k - 1], order[k]);
  // Rows of a few values, such as 0 and 1, repeat by chance: there are about rows² chances.
  return repeats.any() ? Flags(repeats && log_chances(rows) < -2 * std::log(rows.rows())) : repeats;
}

Flags are_straight(const Matrix& rows) {
  constexpr double most_bend = 0.05;  // of a column's mean bend, which leaves room for rounding
  const auto step = [&](Index t) { return (rows.row(t) - rows.row(t - 1)).array().transpose(); };
  Flags straight = Flags::Zero(rows.rows());
  Array usual = Array::Zero(rows.cols());
  Index bent_cells = 0;
  for (Index t = 1; t + 1 < rows.rows(); ++t) {
    const Array bends = (step(t + 1) - step(t)).abs();
    usual += (bends > 0).select(bends, 0) / rows.rows();
    bent_cells += (bends > 0).count();
  }
  // Rare events and switches lie flat by their nature.
  if (2 * bent_cells < rows.size()) return straight;
  for (Index t = 1; t + 1 < rows.rows(); ++t) {
    const auto bends = (step(t + 1) - step(t)).abs();
    straight[t] = !(bends > most_bend * usual || step(t + 1) * step(t) < 0).any() &&
                  2 * bends.isNaN().count() < rows.cols();
  }
  return straight;
}

}  // namespace

Indices fresh_rows(const Matrix& rows) {
  return indices_where(!are_copies(rows) && !are_straight(rows));
}

}  // namespace figlearn
