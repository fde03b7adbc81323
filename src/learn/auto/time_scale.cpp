#include "learn/auto/time_scale.hpp"

#include <algorithm>

#include "base/gaps.hpp"
#include "graph/pairs.hpp"
#include "learn/auto/pair_statistics.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/factors.hpp"
#include "stats/student.hpp"

namespace figlearn::automatic {
namespace {

/// Σx²y² of standard columns, over the rows that they share. Rare events that happen not to meet would make
/// it too small, so it is at least a Gaussian's.
Array tail_inflation_of(const Matrix& standard, const Array& shared) {
  return (pairs_of(gram(zero_filled(standard).cwiseAbs2())) / shared.max(1)).max(1);
}

}  // namespace

TimeScale::TimeScale(const Matrix& rows, Index its_span, bool is_series, bool weighs_rows, Monitor& monitor)
    : span(its_span) {
  const StudentFit student = fit_student(rows, monitor, weighs_rows);
  // The changes of a counter are nothing but rounding errors, whose correlations may pass 1.
  covariance = with_ridge(student.covariance, 1e-15 * student.covariance.trace() + 1e-24);
  degrees_of_freedom = student.degrees_of_freedom;
  const Array shared = pairs_of(shared_rows(rows));
  const auto with_gaps = [&](const Matrix& filled) {
    return standard_columns(rows.array().isNaN().select(gap_value, filled));
  };

  const Matrix weighted = with_gaps(student.rows);
  const Array inflation = is_series ? pairs_of(variance_inflation(weighted)) : Array::Ones(shared.size());
  const Array plain = pairs_of(gram(zero_filled(weighted))) / shared.max(1);
  const Array plain_tails = tail_inflation_of(weighted, shared);
  marginal = plain * (shared / (plain_tails * inflation)).sqrt();
  kinship = kinship_of(weighted);

  // The other statistics rest on what is left of two nodes given the rest, so that is whose chance counts.
  const auto [values, vectors] = decompose(regularised(covariance, rows.rows()));
  const Matrix whitened = with_gaps(student.rows * compose(vectors, values.max(1e-300).rsqrt()));
  tail_inflation = tail_inflation_of(whitened, shared);
  white_kinship = kinship_of(whitened);
  pair_rows = (shared - 1).max(0);
  between_halves = Array::Ones(shared.size());
  if (is_series) {
    const Array memory = pairs_of(variance_inflation(whitened));
    const Matrix known = zero_filled(whitened);
    const Index half = rows.rows() / 2;
    pair_rows /= memory;
    between_halves = pairs_of(gram(known.topRows(half)) - gram(known.bottomRows(half))) /
                     (tail_inflation * shared.max(1) * memory).sqrt();
  }
  // Pairs that hardly meet may be the most, but the evidence lies with the others.
  const Flags is_usual = pair_rows > 0 && 2 * shared >= shared.mean();
  usual_rows = std::max(known_quantile(is_usual.select(pair_rows, gap_value), 0.5), 2.0);
  // Rare events that met once are one row of evidence, however well that makes them correlate. Linked normal
  // columns would have 1 + 2r², and the lesser of two measures is seldom large by chance.
  pair_rows /= tail_inflation.min(plain_tails / (1 + 2 * plain.square())).max(1);

  monitor.step(0.4);
  whole.correlation = correlation_of(covariance);
  constraints = lift_constraints(whole.correlation, usual_rows);
  Deflation deflation = deflate(whole.correlation, usual_rows);
  deflated.correlation = std::move(deflation.correlation);
  factor_sizes = std::move(deflation.sizes);
  factor_reaches = std::move(deflation.reaches);
  monitor.step(0.7);
  for (Reading* reading : {&whole, &deflated})
    reading->root = PowerStatistics(reading->correlation, usual_rows).at(-0.5) * pair_rows.sqrt();
}

double TimeScale::clarity() const {
  Array sizes = (whole.root + deflated.root).abs() / 2;
  std::sort(sizes.begin(), sizes.end(), std::greater<>());
  const Index strongest = std::clamp<Index>(sizes.size() / 4, 1, covariance.rows());
  return sizes.head(strongest).mean() / std::sqrt(std::max(1.0, sizes[sizes.size() / 2] / normal_median));
}

}  // namespace figlearn::automatic
