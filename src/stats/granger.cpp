#include "stats/granger.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "linalg/gaussian.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"

namespace figlearn {
namespace {

constexpr Index most_lags = 5;           // Budget.
constexpr Index rows_per_regressor = 6;  // A lag more costs the others precision. Tuned.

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
Matrix t_values(const Matrix& products, Index n, double rows) {
  const Index size = products.rows() - n;
  const Matrix past = products.bottomRightCorner(size, size);
  // Each node's own past is taken out in full, or the ridge would hand some of it to the neighbours.
  Matrix cross = products.bottomLeftCorner(size, n);
  Array left = products.diagonal().head(n);
  for (Index j = 0; j < n; ++j) {
    const auto own = Eigen::seqN(j, size / n, n);
    const Matrix with_own = past(Eigen::indexing::all, own);
    const Matrix own_precision = regularised_precision(past(own, own), 1e4 * rows);
    const Vector coefficients = own_precision * Vector(cross(own, j));
    left[j] = std::max(left[j] - coefficients.dot(Vector(cross(own, j))), 1e-9 * left[j] + 1e-100);
    cross.col(j) -= with_own * coefficients;
  }
  const Matrix raised = regularised(past, rows);
  const Matrix precision = Gaussian(raised).precision();
  const Matrix coefficients = precision * cross;
  const Array ridge = raised.diagonal() - past.diagonal();
  const Array variances = precision.diagonal() - precision.cwiseAbs2() * ridge.matrix();
  const double fitted = size - (precision.diagonal().array() * ridge).sum();
  const Array explained = coefficients.cwiseProduct(cross).colwise().sum();
  const Array errors = (left - explained).max(1e-6 * left) / std::max(rows - fitted, 1.0);
  return (coefficients.array().colwise() / variances.max(1e-100).sqrt()).rowwise() /
         errors.sqrt().transpose();
}

}  // namespace

GrangerTests granger_tests(const Matrix& rows, Index reach) {
  const Index n = rows.cols();
  GrangerTests tests{Matrix::Zero(n, n), Matrix::Zero(n, n), Matrix::Zero(n, n)};
  const Index lags = tests.lags =
      std::min(reach, std::clamp<Index>(rows.rows() / rows_per_regressor / n, 1, most_lags));
  if (lags == 0) return tests;
  Matrix values = t_values(lagged_products(rows, lags), n, rows.rows() - lags);
  for (Index k = 0; k < lags; ++k) {
    auto at_lag = values.middleRows(k * n, n);
    at_lag.diagonal().setZero();
    tests.strongest = (at_lag.array().abs() > tests.strongest.array().abs()).select(at_lag, tests.strongest);
    tests.pooled += at_lag.cwiseAbs2() / lags;
    tests.summed += at_lag / std::sqrt(lags);
    at_lag.diagonal().setConstant(gap_value);
  }
  tests.pooled = tests.pooled.cwiseSqrt();
  tests.spread = std::max(1.0, known_quantile(as_array(values_of(values)).abs(), 0.5) / normal_median);
  return tests;
}

}  // namespace figlearn
