#include "stats/granger.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "base/statistics.hpp"
#include "linalg/gaussian.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"

namespace figlearn {
namespace {

constexpr Index most_lags = 5;              // Budget.
constexpr Index most_regressors = 1200;     // beyond the first lag's. Budget.
constexpr Index rows_per_regressor = 6;     // A lag more costs the others precision. Tuned.
constexpr Index fewest_lag_rows = 20;       // Guard.
constexpr double false_alarm_rate = 0.005;  // of a clear effect in a table that has none
constexpr double confirming_share = 0.8;    // of that level, for a second test with less power. Tuned.

/// The sums of products of (x(t), x(t - 1), ..., x(t - lags)), over the t that have them all. Each block
/// differs from the one above and to the left of it by two rows.
Matrix lagged_products(const Matrix& rows, Index lags) {
  const Index n = rows.cols();
  const Index end = rows.rows();
  Matrix products((lags + 1) * n, (lags + 1) * n);
  for (Index apart = 0; apart <= lags; ++apart) {
    Matrix block = rows.bottomRows(end - lags).transpose() * rows.middleRows(lags - apart, end - lags);
    for (Index k = 0;; ++k) {
      products.block(k * n, (k + apart) * n, n, n) = block;
      products.block((k + apart) * n, k * n, n, n) = block.transpose();
      if (k + apart == lags) break;
      block += rows.row(lags - 1 - k).transpose() * rows.row(lags - 1 - k - apart) -
               rows.row(end - 1 - k).transpose() * rows.row(end - 1 - k - apart);
    }
  }
  return products;
}

/// A row for each lag and source, and a column for each target.
struct LagValues {
  Matrix given_all;
  Matrix alone;
};

LagValues t_values(const Matrix& products, Index n, double rows) {
  const Index size = products.rows() - n;
  const Matrix past = products.bottomRightCorner(size, size);
  // Each node's own past is taken out in full, or the ridge would hand some of it to the neighbours.
  Matrix cross = products.bottomLeftCorner(size, n);
  Array left = products.diagonal().head(n);
  Matrix alone(size, n);
  for (Index j = 0; j < n; ++j) {
    const auto own = Eigen::seqN(j, size / n, n);
    const Matrix with_own = past(Eigen::indexing::all, own);
    const Matrix own_precision = regularised_precision(past(own, own), 1e4 * rows);
    const Vector coefficients = own_precision * Vector(cross(own, j));
    left[j] = std::max(left[j] - coefficients.dot(Vector(cross(own, j))), 1e-9 * left[j] + 1e-100);
    cross.col(j) -= with_own * coefficients;
    const Array fresh =
        past.diagonal() - Matrix(with_own * own_precision).cwiseProduct(with_own).rowwise().sum();
    alone.col(j) = cross.col(j).array() / (fresh.max(1e-6 * rows) * left[j] / rows).sqrt();
  }
  const Matrix raised = regularised(past, rows);
  const Matrix precision = Gaussian(raised).precision();
  const Matrix coefficients = precision * cross;
  const Array ridge = raised.diagonal() - past.diagonal();
  const Array variances = precision.diagonal() - precision.cwiseAbs2() * ridge.matrix();
  const double fitted = size - (precision.diagonal().array() * ridge).sum();
  const Array explained = coefficients.cwiseProduct(cross).colwise().sum();
  const Array errors = (left - explained).max(1e-6 * left) / std::max(rows - fitted, 1.0);
  return {
      (coefficients.array().colwise() / variances.max(1e-100).sqrt()).rowwise() / errors.sqrt().transpose(),
      alone};
}

/// Σxy / √Σx²y² of two nodes' innovations. Unlike a t-value, it is not swayed by a trend or a few volatile
/// rows.
double robust_score(const Matrix& rows, const Array& persistences, Index source, Index target, Index lag) {
  const Index count = rows.rows() - lag - 1;
  const auto innovations = [&](Index j, Index first) -> Array {
    const Array changes =
        rows.col(j).segment(first + 1, count) - persistences[j] * rows.col(j).segment(first, count);
    // A value that was carried over a gap trails its neighbours, which is no lag.
    const Array is_known = (!changes.isNaN()).cast<double>();
    const Array known = changes.isNaN().select(0, changes);
    return is_known * (known - known.sum() / std::max(is_known.sum(), 1.0));
  };
  const Array products = innovations(source, 0) * innovations(target, lag);
  return products.sum() / std::max(products.matrix().norm(), 1e-300);
}

ArrayXX find_clear_effects(const GrangerTests& tests, const Matrix& rows) {
  const Index n = rows.cols();
  const double normal = -normal_quantile(false_alarm_rate / (2.0 * tests.lags * n * (n - 1)));
  // The last factor turns a normal quantile into nearly Student's.
  const double level = tests.spread * normal * (1 + normal * normal / (2.0 * tests.rows));
  ArrayXX is_clear = (tests.strongest.array().abs() > level).cast<double>();
  if (!is_clear.any()) return is_clear;
  const Array persistences = autocorrelations(rows, 1);
  for (Index i = 0; i < n; ++i) {
    for (const Index j : indices_where(is_clear.row(i).transpose() != 0)) {
      const double score = robust_score(rows, persistences, i, j, std::lround(tests.lag(i, j)));
      if (std::abs(score) < confirming_share * normal) is_clear(i, j) = 0;
    }
  }
  return is_clear;
}

}  // namespace

Index lags_to_test(Index rows, Index nodes) {
  return std::clamp<Index>(std::min(rows / rows_per_regressor, most_regressors) / nodes, 1, most_lags);
}

GrangerTests granger_tests(const Matrix& rows, double persistence) {
  const Index n = rows.cols();
  const Matrix zero = Matrix::Zero(n, n);
  GrangerTests tests{zero, zero, zero, zero};
  tests.is_clear = zero;
  if (rows.rows() < fewest_lag_rows) return tests;
  const Index lags = tests.lags = lags_to_test(rows.rows(), n);
  tests.rows = rows.rows() - lags;
  LagValues values = t_values(lagged_products(carried_forward(rows, persistence), lags), n, tests.rows);
  for (Index k = 0; k < lags; ++k) {
    auto at_lag = values.given_all.middleRows(k * n, n);
    at_lag.diagonal().setZero();
    const Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> is_stronger =
        at_lag.array().abs() > tests.strongest.array().abs();
    tests.strongest = is_stronger.select(at_lag, tests.strongest);
    tests.alone = is_stronger.select(values.alone.middleRows(k * n, n), tests.alone);
    tests.lag = is_stronger.select(k + 1.0, tests.lag);
    tests.pooled += at_lag.cwiseAbs2() / lags;
    at_lag.diagonal().setConstant(gap_value);
  }
  tests.pooled = tests.pooled.cwiseSqrt();
  tests.spread =
      std::max(1.0, known_quantile(as_array(values_of(values.given_all)).abs(), 0.5) / normal_median);
  tests.is_clear = find_clear_effects(tests, rows);
  return tests;
}

}  // namespace figlearn
