#include "stats/forward_selection.hpp"

#include "linalg/functions.hpp"
#include "linalg/gaussian.hpp"

namespace figlearn {

SelectedPredictors select_predictors(const Matrix& correlation, Index node, double rows, double entry_level,
                                     Index most) {
  return select_predictors([&](Index k) -> Array { return correlation.row(k); }, correlation.diagonal(), node,
                           rows, entry_level, most);
}

// A Cholesky factorisation that pivots on the best predictor.
SelectedPredictors select_predictors(const std::function<Array(Index)>& row_at, Array variances, Index node,
                                     double rows, double entry_level, Index most) {
  Array with_node = row_at(node);
  Matrix factor(most, variances.size());
  Matrix among(most + 1, most + 1);
  among(0, 0) = with_node[node];
  Indices chosen{node};
  Array partials;
  for (Index count = 0;; ++count) {
    partials = with_node / (variances * variances[node]).max(squared(least_variance)).sqrt();
    for (const Index k : chosen) partials[k] = 0;
    Index best = 0;
    const double explained = std::min(partials.square().maxCoeff(&best), 1 - least_variance);
    if (count == most || -(rows - count) * std::log1p(-explained) < entry_level) break;
    const Vector row = row_at(best);
    chosen.push_back(best);
    among.row(count + 1).head(count + 2) = among.col(count + 1).head(count + 2) = row(chosen);
    factor.row(count) = row.transpose() - factor.col(best).head(count).transpose() * factor.topRows(count);
    factor.row(count) /= std::sqrt(std::max(variances[best], least_variance));
    with_node -= factor(count, node) * factor.row(count).array().transpose();
    variances -= factor.row(count).array().square().transpose();
  }
  const Matrix precision = Gaussian(among.topLeftCorner(chosen.size(), chosen.size())).precision();
  partials(chosen) = -precision.col(0).array() / (precision(0, 0) * precision.diagonal().array()).sqrt();
  partials[node] = 0;
  return {std::move(chosen), partials.max(-1).min(1)};
}

}  // namespace figlearn
