#include "stats/autocorrelation.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "base/statistics.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"

namespace figlearn {
namespace {

/// Σ x(t) x(t - lag) for each column, of rows without gaps.
Array lagged_sums(const Matrix& rows, Index lag) {
  Array sums = Array::Zero(rows.cols());
  const auto term = [&](Index t) { return rows.row(t).array() * rows.row(t - lag).array(); };
  Index t = lag;
  for (; t + 4 <= rows.rows(); t += 4)
    sums.transpose() = sums.transpose() + term(t) + term(t + 1) + term(t + 2) + term(t + 3);
  for (; t < rows.rows(); ++t) sums.transpose() += term(t);
  return sums;
}

/// Columns that are read at their own times may have few values in neighbouring rows, or none.
bool has_sparse_column(const Matrix& rows) {
  constexpr double most_gaps = 0.4;  // A column that is read every other row has more.
  return is_gap(rows.sum()) && rows.array().isNaN().colwise().count().maxCoeff() > most_gaps * rows.rows();
}

/// Each column's values one after another, and then zeros.
Matrix closed_up(const Matrix& rows) {
  Matrix closed = Matrix::Zero(rows.rows(), rows.cols());
  for (Index j = 0; j < rows.cols(); ++j) {
    const Indices known = indices_where(!rows.col(j).array().isNaN());
    closed.col(j).head(std::ssize(known)) = rows.col(j)(known);
  }
  return closed;
}

}  // namespace

Array autocorrelations(const Matrix& rows, Index lag) {
  if (!rows.hasNaN()) return lagged_sums(rows, lag) / lagged_sums(rows, 0).max(1e-300);
  const Matrix known = zero_filled(rows);
  const Matrix is_known = known_marks(rows);
  const Array variances = lagged_sums(known, 0) / lagged_sums(is_known, 0).max(1);
  return (lagged_sums(known, lag) / (lagged_sums(is_known, lag) + 1) / variances.max(1e-300)).max(-1).min(1);
}

bool are_autocorrelated(const Matrix& rows) {
  // In standard errors. Correlated columns stray together, so even all of them are held to a bar that one
  // column seldom passes by chance. Derived.
  constexpr double most_on_average = 2.8;
  constexpr double alarm_rate = 5e-5;  // The bar of 5 keeps to it up to about a hundred columns.
  const double most_in_one = std::max(5.0, -normal_quantile(alarm_rate / 2 / rows.cols()));
  constexpr Index fewest_tested = 12;
  if (rows.rows() < fewest_tested) return false;
  if (has_sparse_column(rows) && are_autocorrelated(closed_up(rows))) return true;
  const Matrix known = zero_filled(rows);
  const Array errors = lagged_sums(by_rows(known.cwiseAbs2()), 1).max(1e-300).sqrt();
  const Array scores = lagged_sums(known, 1) / errors;
  return std::sqrt(scores.square().mean()) > most_on_average || scores.abs().maxCoeff() > most_in_one;
}

bool rows_follow(const Matrix& rows) {
  const auto follow = [](const Matrix& used) {
    return are_autocorrelated(standard_columns(clipped(standard_columns(used))));
  };
  if (!is_gap(rows.sum())) return follow(rows);
  return follow(rows(indices_where(!rows.array().isNaN().rowwise().all()), Eigen::indexing::all));
}

double ar_coefficient(const Matrix& rows, Index lag) {
  // A gap in the later row must not count as a return to zero.
  const Index count = rows.rows() - lag;
  const ArrayXX either = rows.topRows(count) + rows.bottomRows(count);
  const Matrix before = either.isNaN().select(0, rows.topRows(count));
  const Matrix after = either.isNaN().select(0, rows.bottomRows(count));
  const Matrix of_before = gram(before);
  const Matrix of_after = gram(after);
  const Matrix cross = gram(before + after) - of_before - of_after;
  double persistence = 0;
  for (int step = 0; step < 3; ++step) {
    const Matrix precision =
        regularised_precision(of_after - persistence * cross + persistence * persistence * of_before, count);
    persistence =
        precision.cwiseProduct(cross).sum() / 2 / std::max(precision.cwiseProduct(of_before).sum(), 1e-300);
    persistence = std::clamp(persistence, -1.0, 1.0);
  }
  return persistence;
}

Matrix quasi_differences(const Matrix& rows, Index lag, double persistence) {
  return rows.bottomRows(rows.rows() - lag) - persistence * rows.topRows(rows.rows() - lag);
}

Matrix without_trend(const Matrix& rows) {
  Matrix rest = rows;
  for (Index j = 0; j < rows.cols(); ++j) {
    const Indices known = indices_where(!rows.col(j).array().isNaN());
    if (known.empty()) continue;
    Vector times = Vector::LinSpaced(rows.rows(), 0, 1)(known);
    times.array() -= times.mean();
    Vector values = rows(known, j);  // Eigen 3.4.0 sums such a view of a row-major matrix wrongly.
    values.array() -= values.mean();
    rest(known, j) = values - times * times.dot(values) / std::max(times.squaredNorm(), 1e-300);
  }
  return rest;
}

Matrix carried_forward(Matrix rows, double persistence) {
  for (Index t = 0; t < rows.rows(); ++t) {
    for (Index j = 0; j < rows.cols(); ++j) {
      if (is_gap(rows(t, j))) rows(t, j) = t == 0 ? 0 : persistence * rows(t - 1, j);
    }
  }
  return rows;
}

Matrix variance_inflation(const Matrix& rows) {
  constexpr Index all_lags_until = 16;  // Beyond it, a lag stands for an eighth as many again. Budget.
  Matrix known = zero_filled(rows);
  const Array variances = lagged_sums(known, 0).max(1e-300);
  const double noise = 2 / std::sqrt(rows.rows());
  Matrix inflation = Matrix::Ones(rows.cols(), rows.cols());
  // A column counts until its autocorrelation first sinks into the noise.
  Array counts = Array::Ones(rows.cols());
  const Matrix is_known = has_sparse_column(rows) ? Matrix(known_marks(rows)) : Matrix();
  Indices held = indices_where(counts > 0);
  for (Index lag = 1, width = 1; lag < rows.rows() / 4 && counts.any(); lag += width) {
    if (2 * counts.sum() <= known.cols()) {
      known = Matrix(known(Eigen::indexing::all, indices_where(Array(counts(held)) > 0)));
      held = indices_where(counts > 0);
    }
    Array correlations = Array::Zero(rows.cols());
    correlations(held) = lagged_sums(known, lag) / variances(held);
    Flags goes_on = correlations.abs() > noise;
    if (is_known.size() > 0) goes_on = goes_on || lagged_sums(is_known, lag) == 0;
    counts *= goes_on.cast<double>();
    width = lag < all_lags_until ? 1 : lag / 8;
    const Vector kept = counts * correlations;
    inflation += 2.0 * width * kept * kept.transpose();
  }
  return inflation.cwiseMax(1);
}

}  // namespace figlearn
