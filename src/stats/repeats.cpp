#include "stats/repeats.hpp"

#include <algorithm>
#include <bit>

#include "base/gaps.hpp"
#include "base/hash.hpp"
#include "linalg/parallel.hpp"
#include "stats/columns.hpp"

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
  Flags is_held = repeats;
  double held_by_chance = 0;
  for (std::size_t k = 1, copies = 0; k < order.size(); ++k) {
    repeats[order[k]] = !is_less(order[k - 1], order[k]);
    is_held[order[k]] = repeats[order[k]] && order[k] == order[k - 1] + 1;
    copies = repeats[order[k]] ? copies + 1 : 0;
    held_by_chance += 2.0 * copies / order.size();
  }
  if (is_held.count() < held_by_chance + 3 * std::sqrt(held_by_chance)) is_held.setZero();
  if (!repeats.any()) return repeats;
  // Rows of a few values, such as 0 and 1, repeat by chance, and more so if the columns are linked. So theirs
  // count as copies only if they follow the original too often for chance, or most rows were repeated.
  Index repeated = 0;
  for (std::size_t k = 1; k < order.size(); ++k)
    repeated += repeats[order[k]] && !repeats[order[k - 1]] ? 1 : 0;
  const bool is_pasted = 2 * repeated > std::ssize(order) - repeats.count();
  const Array logs = log_chances(rows);
  return repeats && logs < -2 * std::log(rows.rows()) &&
         (is_held || logs < (is_pasted ? 0 : rows.cols() * std::log(0.1)));
}

auto step_into(const Matrix& rows, Index t) {
  return as_array(row_of(rows, t)) - as_array(row_of(rows, t - 1));
}

Flags are_straight(const Matrix& rows) {
  constexpr double most_bend = 0.05;  // of a column's mean bend, which leaves room for rounding
  constexpr Index shortest_run = 5;   // Coarse columns make shorter ones by chance.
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
  for (Index t = 1, length = 0; t + 1 < rows.rows(); ++t) {
    const Array before = step_into(rows, t);
    const auto after = step_into(rows, t + 1);
    const bool is_straight = !((after - before).abs() > most_bend * usual || after * before < 0).any() &&
                             2 * (after - before).isNaN().count() < rows.cols();
    length = is_straight ? length + 1 : 0;
    if (length >= shortest_run) straight.segment(t + 1 - shortest_run, shortest_run) = true;
  }
  return straight;
}

/// The chance that two of a column's steps, other than flat ones, are equal.
double chance_of_equal_steps(const Array& column) {
  const Array all = column.tail(column.size() - 1) - column.head(column.size() - 1);
  Array steps = all(indices_where(all.abs() > 0));
  std::sort(steps.begin(), steps.end());
  double pairs = 0;
  for (const double step : steps)
    pairs += std::upper_bound(steps.begin(), steps.end(), step + 1e-4 * std::abs(step)) -
             std::lower_bound(steps.begin(), steps.end(), step - 1e-4 * std::abs(step));
  return pairs / steps.size() / steps.size();
}

/// By hashing, since a sort took a tenth of a whole fit.
Index count_distinct(const Array& values) {
  std::vector<double> seen(std::bit_ceil<std::size_t>(2 * values.size() + 1), gap_value);
  const std::size_t mask = seen.size() - 1;
  for (const double value : values) {
    std::size_t slot = combine(0, value == 0 ? 0 : std::bit_cast<std::uint64_t>(value)) & mask;
    while (!is_gap(seen[slot]) && seen[slot] != value) slot = (slot + 1) & mask;
    seen[slot] = value;
  }
  return std::ssize(seen) - std::ranges::count_if(seen, is_gap);
}

}  // namespace

Indices fresh_rows(const Matrix& rows) {
  return indices_where(!are_copies(rows) && !are_straight(rows));
}

std::optional<Matrix> without_interpolation(const Matrix& rows) {
  const auto is_drawn = [&](Index t) {
    return (step_into(rows, t + 1) - step_into(rows, t)).abs() <= 1e-4 * step_into(rows, t).abs();
  };
  Array sloped = Array::Zero(rows.cols());
  Array drawn = sloped;
  for (Index t = 1; t + 1 < rows.rows(); ++t) {
    sloped += (step_into(rows, t).abs() > 0).cast<double>();
    drawn += (step_into(rows, t).abs() > 0 && is_drawn(t)).cast<double>();
  }
  // A third of the steps must repeat the last, beyond those that would by chance, as in a count or a clock.
  Flags is_interpolated = 3 * drawn > sloped + 6;
  for (const Index j : indices_where(is_interpolated))
    is_interpolated[j] = 3 * (drawn[j] / sloped[j] - chance_of_equal_steps(rows.col(j))) > 1;
  if (!is_interpolated.any()) return std::nullopt;
  // A column that seldom moves is too little evidence by itself, unless it bends only where those do.
  Flags bends_alike = drawn > 0 && drawn < sloped;
  for (Index t = 1; t + 1 < rows.rows(); ++t) {
    const Flags is_straight = is_drawn(t);
    if ((is_straight || !is_interpolated).all()) bends_alike = bends_alike && is_straight;
  }
  is_interpolated = is_interpolated || bends_alike;
  Matrix readings = rows;
  for (Index t = 1; t + 1 < rows.rows(); ++t)
    readings.row(t) = (is_interpolated && is_drawn(t)).transpose().select(gap_value, rows.row(t));
  return readings;
}

RowKinship kinship_of(const Matrix& rows) {
  constexpr Index most_tried = 48;  // Budget.
  Matrix directions = zero_filled(rows);
  const Array lengths = directions.rowwise().norm();
  directions.array().colwise() /= lengths.max(1e-100);
  Indices order = indices_where(lengths > 0);
  std::ranges::sort(order, {}, [&](Index t) { return lengths[t]; });
  Indices tried(std::min(most_tried, std::ssize(order)));
  const Index count = std::ssize(tried);
  for (Index k = 0; k < count; ++k) tried[k] = order[(2 * k + 1) * std::ssize(order) / (2 * count)];
  Matrix cosines = Matrix(directions(tried, Eigen::indexing::all)) * directions.transpose();
  RowKinship kinship;
  for (Index k = 0; k < count; ++k) {
    auto with_others = as_array(row_of(cosines, k));
    with_others[tried[k]] = 0;
    const auto fisher_z = [](double cosine) { return std::atanh(0.99 * cosine); };
    kinship.nearest += (fisher_z(with_others.maxCoeff()) + fisher_z(with_others.minCoeff())) / count;
    // A high odd power leaves only the extremes, and lets those of chance cancel.
    kinship.copies += (with_others * with_others.cube().square()).sum() / count;
  }
  return kinship;
}

Array mean_ties(const Matrix& rows) {
  Array ties(rows.cols());
  in_parallel(rows.cols(), [&](Index j) {
    const Array values = rows.col(j);
    ties[j] = ((!values.isNaN()).count() + 1.0) / (count_distinct(values) + 1);
  });
  return ties;
}

}  // namespace figlearn
