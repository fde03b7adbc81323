#include "learn/auto/filter_evidence.hpp"

#include <algorithm>

#include "graph/centring.hpp"
#include "learn/auto/features.hpp"
#include "linalg/functions.hpp"

namespace figlearn::automatic {
namespace {

/// The correlation of the nodes' sum with a contrast among them, in standard errors. A filter makes it 0.
double contrast_score(const Matrix& covariance, double rows, const Vector& weights) {
  const Vector contrast = weights.array() - weights.mean();
  const Vector with_nodes = covariance * contrast;
  // Equal weights leave a contrast of rounding errors.
  const double variance = with_nodes.dot(contrast) + 1e-12 * weights.squaredNorm() * covariance.trace();
  return with_nodes.sum() * std::sqrt(rows / (variance * covariance.sum()));
}

}  // namespace

double departure_from_laplacian(const Matrix& covariance, double rows) {
  if (covariance.sum() < 1e-10 * covariance.trace()) return 0;
  // A ridge regression of the sum on the differences, in their eigenvectors. Given the differences, the
  // share explained is a quadratic form in a random direction, whose mean and variance are known.
  auto [values, vectors] = decompose_off_constant(double_centred(covariance));
  values = values.max(0);
  const Array raised = values + (covariance.rows() / rows * values[values.size() / 2] + 1e-9 * values.mean());
  const Array cross = vectors.transpose() * covariance.rowwise().sum();
  const double explained = rows * (cross.square() / raised).sum() / covariance.sum();
  const Array leverages = values / raised;
  const double mean = leverages.sum();
  const double variance = 2 * std::max(leverages.square().sum() - mean * mean / rows, 1e-3 * mean);
  // Wilson and Hilferty's (1931) cube root makes a scaled χ² nearly normal.
  const double spread = variance / (9 * mean * mean);
  return (std::cbrt(explained / mean) - 1 + spread) / std::sqrt(spread);
}

Matrix examined_covariance(const Examination& examination) {
  return examination.main().covariance.array() * outer_products(examination.deviations);
}

FilterEvidence filter_evidence(const Examination& examination) {
  const TimeScale& main = examination.main();
  Matrix covariance = examined_covariance(examination);
  covariance /= covariance.trace();
  const double rows = main.usual_rows;
  const Index n = covariance.rows();
  // The sum's variance is the greatest under a falling filter, and the least under a rising one.
  const double of_sum = std::max(covariance.sum() / covariance.trace(), 1e-6);
  const Array eigenvalues = (decompose(covariance).values * n / covariance.trace()).max(1e-6);
  // A node's variance follows from its degree, so a filter allows neither equal variances nor arbitrary ones.
  const Array logs = covariance.diagonal().array().max(1e-300).log();
  const Array ties = main.whole.correlation.cwiseAbs2().rowwise().sum();
  const Array row_sums = covariance.rowwise().sum() * n / covariance.trace();
  // Few rows leave the test of departure no power. Unequal units still show in contrasts of the large columns
  // with the small, and `of_units` is what independent columns would give.
  const Matrix raised = with_ridge(covariance, 1e-6 * covariance.trace() / n);
  const Vector precisions = raised.diagonal().cwiseInverse();
  const double of_small = contrast_score(raised, rows, -precisions);
  const double of_units = contrast_score(raised.diagonal().asDiagonal(), rows, -precisions);
  const double of_large = contrast_score(raised, rows, raised.diagonal().cwiseSqrt());
  const Array signed_root = main.whole.root / std::sqrt(main.whole.root.square().mean() + 1e-9);
  const double departure = std::fmax(std::fmin(departure_from_laplacian(covariance, rows), 20), -4);
  const Vector features{
      {compressed(2 * departure), compressed((std::cbrt(of_sum) - 1) * std::sqrt(4.5 * rows)),
       std::log(of_sum), std::log(of_sum / eigenvalues[n - 1]), std::log(of_sum / eigenvalues[0]),
       std::log(variance_of(logs) * rows / 2 + 0.1), std::log(variance_of(logs) + 1e-4),
       std::log(variance_of(row_sums) * rows / (n * of_sum) + 1e-2),
       (standardised(logs) * standardised(ties)).mean(), compressed(of_small), compressed(of_units),
       compressed(of_large), compressed(of_units * (2 * of_small - of_units)), signed_root.mean(),
       compressed(signed_root.cube().mean()), std::log1p(examination.is_lagged.sum())}};
  return {features, std::max(departure, of_small)};
}

}  // namespace figlearn::automatic
