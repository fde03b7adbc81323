#include "stats/outliers.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "base/statistics.hpp"
#include "linalg/functions.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/student.hpp"

namespace figlearn {
namespace {

constexpr double most_share = 0.015;  // With more, the column has a long tail.

/// What each row adds to the one before. The first is compared with the third, where an error in the second
/// does not show.
Matrix innovations_of(const Matrix& rows, double persistence) {
  if (persistence == 0) return rows;
  const Matrix earlier = carried_forward(rows, persistence);
  Matrix innovations = rows;
  innovations.bottomRows(rows.rows() - 1) -= persistence * earlier.topRows(rows.rows() - 1);
  innovations.row(0) -= persistence * earlier.row(2);
  return innovations;
}

/// Each cell less its prediction from the rest of its row.
struct Residuals {
  Matrix values;
  /// Row j: how an error of 1 in column j moves them.
  Matrix influence;
  /// The usual size of each column's, as the covariance has it and as their quantiles do.
  Array fitted_deviations;
  Array deviations;
  /// The factor by which each column's tail is longer than a Gaussian's.
  Array tail_factors;

  Residuals(const Matrix& innovations, Monitor& monitor) {
    const StudentFit fit = fit_student(innovations, monitor);
    const Matrix precision = regularised_precision(fit.covariance, innovations.rows());
    influence = precision.array().rowwise() / precision.diagonal().array().transpose();
    values = innovations.array().isNaN().select(gap_value, fit.rows * influence);
    values.array().colwise() /= fit.root_weights;
    deviations = fitted_deviations = precision.diagonal().array().rsqrt();
    tail_factors.setOnes(values.cols());
    // Selecting is slow, and a Gaussian column never comes near these sizes.
    const Array farthest = zero_filled(values).cwiseAbs().colwise().maxCoeff();
    for (Index j = 0; j < values.cols(); ++j) {
      if (farthest[j] < 4.5 * deviations[j]) continue;
      const Array sizes = (values.col(j).array() - known_quantile(values.col(j), 0.5)).abs();
      const double known = (!sizes.isNaN()).count();
      const auto deviation_at = [&](double share) {
        return known_quantile(sizes, share) / normal_quantile((1 + share) / 2);
      };
      deviations[j] = std::max(deviation_at(0.8), 1e-9 * deviations[j]);
      const double tail = deviation_at(std::clamp(1 - 3 / known, 0.8, 0.98));
      tail_factors[j] = std::max(1.0, squared(tail / deviations[j]));
    }
  }
};

/// An error in one cell of a series shows again in the next innovation, with the other sign.
bool has_echo(const Matrix& residuals, const Outlier& cell, double persistence) {
  if (std::abs(persistence) < least_persistence) return true;
  for (Index t = cell.row + 1; t < residuals.rows(); ++t) {
    if (!is_gap(residuals(t, cell.node))) return -residuals(t, cell.node) / (persistence * cell.error) > 0.5;
  }
  return true;
}

/// Greedily, since one error also moves the residuals of its node's neighbours.
void find_in_row(Residuals& residuals, Index t, double persistence, double least,
                 std::vector<Outlier>& found) {
  auto row = as_array(row_of(residuals.values, t));
  const Index earlier = std::ssize(found);
  for (Index count = 0; count < row.size(); ++count) {
    if (!(row.abs() > least * residuals.deviations * residuals.tail_factors).any()) return;
    // The cell that explains most of the row is the one with the greatest residual in the model's units.
    Index j = 0;
    Array(row.isNaN().select(0, row.abs() / residuals.fitted_deviations)).maxCoeff(&j);
    const double error = row[j];
    const Array effect = error * residuals.influence.row(j).array();
    const Array rest = row - effect;
    const double volatility = known_quantile(rest.abs() / residuals.deviations, 0.5) / normal_median;
    const double deviations = std::abs(error) / residuals.deviations[j];
    if (deviations < least * std::max(residuals.tail_factors[j], volatility)) return;
    const Outlier cell{t, j, error, deviations};
    if (!has_echo(residuals.values, cell, persistence)) return;
    // Mending its neighbour can show that a cell's first mending fell short.
    const auto same = std::find_if(found.begin() + earlier, found.end(),
                                   [j](const Outlier& other) { return other.node == j; });
    if (same == found.end()) {
      found.push_back(cell);
    } else {
      same->error += error;
      same->deviations = std::abs(same->error) / residuals.deviations[j];
    }
    row = rest;
    if (t + 1 < residuals.values.rows()) as_array(row_of(residuals.values, t + 1)) += persistence * effect;
  }
}

/// Counts, ratings, 0/1 values and amounts that are often nil pile up at one end, which says nothing of how
/// far the rest may lie. So there a value is valid unless it is `least` times as far off as the others reach.
Flags are_plainly_valid(const Array& column, double least) {
  for (const double end : {known_quantile(column, 0), known_quantile(column, 1)}) {
    if ((column == end).count() <= 2 + most_share * column.size()) continue;
    const Array distances = (column - end).abs();
    return distances < least * known_quantile(distances(indices_where(distances > 0)), 1 - most_share);
  }
  return Flags::Zero(column.size());
}

}  // namespace

std::vector<Outlier> mask_outliers(Matrix& standard, bool is_autocorrelated, double least, Monitor& monitor) {
  // Outliers would hide the autocorrelation that shows them best.
  const double persistence = is_autocorrelated ? ar_coefficient(standard_columns(clipped(standard)), 1) : 0;
  Residuals residuals(innovations_of(standard, persistence), monitor);
  std::vector<Outlier> found;
  for (Index t = 0; t < standard.rows(); ++t) find_in_row(residuals, t, persistence, least, found);
  std::vector<Flags> is_valid(standard.cols());
  std::erase_if(found, [&](const Outlier& cell) {
    Flags& of_column = is_valid[cell.node];
    if (of_column.size() == 0) of_column = are_plainly_valid(standard.col(cell.node), least);
    return of_column[cell.row];
  });

  Matrix cleaned = standard;
  Array counts = Array::Zero(standard.cols());
  for (const Outlier& cell : found) {
    cleaned(cell.row, cell.node) = gap_value;
    ++counts[cell.node];
  }
  for (const Index j : indices_where(counts > 0)) {
    const bool still_varies = known_quantile(cleaned.col(j), 1) > known_quantile(cleaned.col(j), 0);
    if (still_varies && counts[j] <= 2 + most_share * standard.rows()) {
      standard.col(j) = cleaned.col(j);
    } else {
      std::erase_if(found, [j](const Outlier& cell) { return cell.node == j; });
    }
  }
  return found;
}

Indices outlier_run_at(const Matrix& rows, Index t, Index column, double least_jump) {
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

}  // namespace figlearn
