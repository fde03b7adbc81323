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

auto step_into(const Matrix& rows, Index t) {
  return as_array(row_of(rows, t)) - as_array(row_of(rows, t - 1));
}

Flags are_straight(const Matrix& rows) {
  constexpr double most_bend = 0.05;  // of a column's mean bend, which leaves room for rounding
  Flags straight = Flags::Zero(rows.rows());
  Array usual = Array::Zero(rows.cols());
  Index bent_cells = 0;
  for (Index t = 1; t + 1 < rows.rows(); ++t) {
    const Array bends = (step_into(rows, t + 1) - step_into(rows, t)).abs();
    usual += (bends > 0).select(bends, 0) / rows.rows();
    bent_cells += (bends > 0).count();
  }
  // Rare events and switches lie flat by their nature.
  if (2 * bent_cells < rows.size()) return straight;
  Array shares = Array::Zero(rows.cols());
  for (Index t = 1; t + 1 < rows.rows(); ++t) {
    const Array before = step_into(rows, t);
    const auto after = step_into(rows, t + 1);
    const Flags is_bent = (after - before).abs() > most_bend * usual || after * before < 0;
    straight[t] = !is_bent.any() && 2 * (after - before).isNaN().count() < rows.cols();
    shares += (!is_bent).cast<double>() / rows.rows();
  }
  // A few coarse columns are all straight now and then by chance.
  return straight.count() > 4 * (shares.prod() * rows.rows() + 1) ? straight : Flags::Zero(rows.rows());
}

}  // namespace

Indices fresh_rows(const Matrix& rows) {
  return indices_where(!are_copies(rows) && !are_straight(rows));
}

std::optional<Matrix> without_interpolation(const Matrix& rows) {
  // To four digits, which chance gives only to whole numbers, and to those in far fewer than a third of rows.
  const auto is_drawn = [&](Index t) {
    return (step_into(rows, t + 1) - step_into(rows, t)).abs() <= 1e-4 * step_into(rows, t).abs();
  };
  Array sloped = Array::Zero(rows.cols());
  Array drawn = sloped;
  for (Index t = 1; t + 1 < rows.rows(); ++t) {
    sloped += (step_into(rows, t).abs() > 0).cast<double>();
    drawn += (step_into(rows, t).abs() > 0 && is_drawn(t)).cast<double>();
  }
  // A counter is one straight line, and has no readings to go back to.
  const Flags is_interpolated = 3 * drawn > sloped + 12 && sloped - drawn > 1;
  if (!is_interpolated.any()) return std::nullopt;
  Matrix readings = rows;
  for (Index t = 1; t + 1 < rows.rows(); ++t)
    readings.row(t) = (is_interpolated && is_drawn(t)).transpose().select(gap_value, rows.row(t));
  return readings;
}

}  // namespace figlearn
