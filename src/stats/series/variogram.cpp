#include "stats/series/variogram.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/gaps.hpp"
#include "stats/columns.hpp"

namespace figlearn::series {
namespace {

ArrayXX changes_over(const Matrix& rows, Index lag) {
  return rows.bottomRows(rows.rows() - lag) - rows.topRows(rows.rows() - lag);
}

/// The rows from a node's first value to its last, less its longest gap.
Index observed_span(const Matrix& rows, Index node) {
  Index span = 0;
  Index longest = 0;
  for (Index t = 0, last = -1; t < rows.rows(); ++t) {
    if (is_gap(rows(t, node))) continue;
    const Index step = last < 0 ? 1 : t - last;
    span += step;
    longest = std::max(longest, step - 1);
    last = t;
  }
  return span - longest;
}

}  // namespace

double Variogram::at(Index node, double steps) const {
  const double place = std::log2(std::max(steps, 1.0));
  const Index k = std::min(static_cast<Index>(place), variances.rows() - 2);
  return variances(k, node) * std::pow(variances(k + 1, node) / variances(k, node), place - k);
}

double Variogram::of_line(Index node, double after, double before) const {
  // Exact for a random walk.
  if (std::isfinite(after + before)) return at(node, 2 * after * before / (after + before)) / 2;
  const double steps = std::min(after, before);
  return at(node, steps) + std::pow(trends[node] * steps, 2);
}

Variogram variogram_of(const Matrix& rows, const Matrix& fallback) {
  // Round numbers.
  constexpr double fewest_pairs = 8;
  constexpr double drift_share = 0.6;     // of a node's variance
  constexpr double longest_reach = 0.08;  // of the rows, that they can tell from an endless one
  constexpr Index fewest_spans = 24;      // that a lag fits into the rows, for its variance to be trusted
  const Index count = rows.rows();
  const Index span = count * 3 / 4;
  const Index lags = std::bit_width(static_cast<std::size_t>(count / 4));
  Variogram result{Matrix(lags + 1, rows.cols()),
                   changes_over(fallback, span).colwise().mean() / span,
                   {},
                   Array::Zero(rows.cols())};
  for (Index k = 0; k < lags; ++k) {
    const Index lag = Index{1} << k;
    const ArrayXX changes = changes_over(rows, lag);
    const Array pairs = known_marks(changes).colwise().sum();
    const auto squares = [&](const ArrayXX& of) -> Array {
      return of.isNaN().select(0, (of.rowwise() - lag * result.trends.transpose()).square()).colwise().sum();
    };
    result.variances.row(k) =
        (pairs >= fewest_pairs)
            .select(squares(changes) / pairs, squares(changes_over(fallback, lag)) / (count - lag))
            .max(1e-12);
    if (k > 0) result.variances.row(k) = result.variances.row(k).cwiseMax(result.variances.row(k - 1));
  }
  result.variances.row(lags) = result.variances.row(lags - 1);
  const Array spreads = column_deviations(rows).square();
  result.reaches.setOnes(rows.cols());
  for (Index j = 0; j < rows.cols(); ++j) {
    double& reach = result.reaches[j];
    while (reach < longest_reach * count && result.at(j, reach) / 2 < drift_share * spreads[j]) reach *= 1.1;
    if (reach >= longest_reach * count) reach = endless_reach;
    const Index seen = observed_span(rows, j);
    if (reach * fewest_spans < seen) continue;
    result.brief[j] = 2 * seen <= count ? 1 : 0;
    // One path says little of its longest lags, so there it grows as a random walk's does, at least.
    for (Index k = 1; k <= lags; ++k) {
      if (fewest_spans << k > seen)
        result.variances(k, j) = std::max(result.variances(k, j), 2 * result.variances(k - 1, j));
    }
  }
  return result;
}

}  // namespace figlearn::series
