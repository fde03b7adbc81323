#include "stats/autocorrelation.hpp"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <array>
#include <bit>

#include "base/gaps.hpp"
#include "base/statistics.hpp"
#include "linalg/functions.hpp"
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

/// The t-value of the products of rows so far apart. It pools the columns, so it has power on a few wide
/// rows.
double likeness_of_rows(const Matrix& rows, Index lag) {
  const Index count = rows.rows() - lag;
  const Array products = rows.topRows(count).cwiseProduct(rows.bottomRows(count)).rowwise().sum();
  return products.mean() * std::sqrt((count - 1) / (variance_of(products) + 1e-300));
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
  const double most_in_one = std::max(5.0, -normal_quantile(2.5e-5 / rows.cols()));
  if (rows.rows() < 12) return false;  // Too few for the tests to hold.
  if (has_sparse_column(rows) && are_autocorrelated(closed_up(rows))) return true;
  const Matrix known = zero_filled(rows);
  const Matrix squares = by_rows(known.cwiseAbs2());
  // Rare events that happen not to follow one another would make the errors too small.
  const Array least = lagged_sums(known, 0).square() / rows.rows() + 1e-300;
  // A cycle of four rows shows only at the second lag.
  return std::ranges::any_of(std::array{1, 2}, [&](Index lag) {
    const Array scores = lagged_sums(known, lag) / lagged_sums(squares, lag).max(least).sqrt();
    return std::sqrt(scores.square().mean()) > most_on_average || scores.abs().maxCoeff() > most_in_one ||
           likeness_of_rows(known, lag) > most_in_one - 1;
  });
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

Matrix carried_forward(Matrix rows, double persistence) {
  for (Index t = 0; t < rows.rows(); ++t) {
    for (Index j = 0; j < rows.cols(); ++j) {
      if (is_gap(rows(t, j))) rows(t, j) = t == 0 ? 0 : persistence * rows(t - 1, j);
    }
  }
  return rows;
}

Matrix periodograms(const Matrix& rows, Index length) {
  Eigen::FFT<double> transform;
  transform.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  Array column = Array::Zero(length);
  Eigen::ArrayXcd amplitudes(length / 2 + 1);
  Matrix powers(rows.cols(), amplitudes.size());
  for (Index j = 0; j < rows.cols(); ++j) {
    column.head(rows.rows()) = rows.col(j);
    transform.fwd(amplitudes.data(), column.data(), length);
    powers.row(j) = amplitudes.abs2();
  }
  return powers;
}

Matrix variance_inflation(const Matrix& rows) {
  // By Parseval's identity, the sum over all lags is one over the frequencies.
  const Matrix powers = periodograms(zero_filled(rows), std::bit_ceil<std::size_t>(rows.rows()));
  const Array means = powers.rowwise().mean().array().max(1e-100);
  return (Matrix(powers * powers.transpose()).array() / outer_products(means) / powers.cols()).max(1);
}

}  // namespace figlearn
