#include "learn/auto/memory.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "learn/auto/columns.hpp"
#include "learn/auto/scatter.hpp"
#include "linalg/products.hpp"

namespace figlearn::automatic {
namespace {

/// Σ x(t) x(t - lag) for each column, of rows without gaps.
Array lagged_sums(const Matrix& rows, Index lag) {
  Array sums = Array::Zero(rows.cols());
  for (Index t = lag; t < rows.rows(); ++t)
    sums += as_array(row_of(rows, t)) * as_array(row_of(rows, t - lag));
  return sums;
}

}  // namespace

Array autocorrelations(const Matrix& rows, Index lag) {
  if (!rows.hasNaN()) return lagged_sums(rows, lag) / lagged_sums(rows, 0).max(1e-300);
  const Matrix known = zero_filled(rows);
  const Matrix is_known = (!rows.array().isNaN()).cast<double>();
  const Array variances = lagged_sums(known, 0) / lagged_sums(is_known, 0).max(1);
  return (lagged_sums(known, lag) / (lagged_sums(is_known, lag) + 1) / variances.max(1e-300)).max(-1).min(1);
}

bool has_memory(const Matrix& rows) {
  // In standard errors. Correlated columns stray together, so even all of them are held to a bar that one
  // column seldom passes by chance. Derived.
  constexpr double most_on_average = 2.8;
  constexpr double most_in_one = 5;
  constexpr Index fewest_tested = 12;
  if (rows.rows() < fewest_tested) return false;
  const Matrix known = zero_filled(rows);
  const Array errors = lagged_sums(known.cwiseAbs2(), 1).max(1e-300).sqrt();
  const Array scores = lagged_sums(known, 1) / errors;
  return std::sqrt(scores.square().mean()) > most_on_average || scores.abs().maxCoeff() > most_in_one;
}

double carry_over(const Matrix& rows, Index lag) {
  // A gap in the later row must not count as a return to zero.
  const Index count = rows.rows() - lag;
  const ArrayXX either = rows.topRows(count) + rows.bottomRows(count);
  const Matrix before = either.isNaN().select(0, rows.topRows(count));
  const Matrix after = either.isNaN().select(0, rows.bottomRows(count));
  const Matrix of_before = gram(before);
  const Matrix of_after = gram(after);
  const Matrix cross = gram(before + after) - of_before - of_after;
  double carry = 0;
  for (int step = 0; step < 3; ++step) {
    const Matrix precision = steadied_precision(of_after - carry * cross + carry * carry * of_before, count);
    carry =
        precision.cwiseProduct(cross).sum() / 2 / std::max(precision.cwiseProduct(of_before).sum(), 1e-300);
    carry = std::clamp(carry, -1.0, 1.0);
  }
  return carry;
}

Matrix quasi_differences(const Matrix& rows, Index lag, double carry) {
  return rows.bottomRows(rows.rows() - lag) - carry * rows.topRows(rows.rows() - lag);
}

Matrix carried_forward(Matrix rows, double carry) {
  for (Index t = 0; t < rows.rows(); ++t) {
    for (Index j = 0; j < rows.cols(); ++j) {
      if (is_gap(rows(t, j))) rows(t, j) = t == 0 ? 0 : carry * rows(t - 1, j);
    }
  }
  return rows;
}

Matrix variance_inflation(const Matrix& rows) {
  constexpr Index all_lags_until = 16;  // Beyond it, a lag stands for an eighth as many again. Budget.
  const Matrix known = zero_filled(rows);
  const Array variances = lagged_sums(known, 0).max(1e-300);
  const double noise = 2 / std::sqrt(rows.rows());
  Matrix inflation = Matrix::Ones(rows.cols(), rows.cols());
  // A column counts until its autocorrelation first sinks into the noise.
  Array counts = Array::Ones(rows.cols());
  for (Index lag = 1, width = 1; lag < rows.rows() / 4 && counts.any(); lag += width) {
    const Array correlations = lagged_sums(known, lag) / variances;
    counts *= (correlations.abs() > noise).cast<double>();
    width = lag < all_lags_until ? 1 : lag / 8;
    const Vector kept = counts * correlations;
    inflation += 2.0 * width * kept * kept.transpose();
  }
  return inflation.cwiseMax(1);
}

}  // namespace figlearn::automatic
