#include "stats/forward_selection.hpp"

#include "linalg/functions.hpp"
#include "linalg/gaussian.hpp"

namespace figlearn {

// A Cholesky factorisation that pivots on the best predictor.
SelectedPredictors select_predictors(const Matrix& correlation, Index node, double rows, double entry_level,
                                     Index most) {
  constexpr double least_variance = 1e-7;  // of a node given others. Guard.
  const Index n = correlation.rows();
  Array with_node = correlation.row(node);
  Array variances = correlation.diagonal();
  Matrix factor(most, n);
  Indices chosen{node};
  Array partials;
  for (Index count = 0;; ++count) {
    partials = with_node / (variances * variances[node]).max(squared(least_variance)).sqrt();
    for (const Index k : chosen) partials[k] = 0;
    Index best = 0;
    const double explained = std::min(partials.square().maxCoeff(&best), 1 - least_variance);
    if (count == most || -(rows - count) * std::log1p(-explained) < entry_level) break;
    factor.row(count) =
        correlation.row(best) - factor.col(best).head(count).transpose() * factor.topRows(count);
    factor.row(count) /= std::sqrt(std::max(variances[best], least_variance));
    with_node -= factor(count, node) * factor.row(count).array().transpose();
    variances -= factor.row(count).array().square().transpose();
    chosen.push_back(best);
  }
  const Matrix precision = Gaussian(correlation(chosen, chosen)).precision();
  partials(chosen) = -precision.col(0).array() / (precision(0, 0) * precision.diagonal().array()).sqrt();
  partials[node] = 0;
  return {std::move(chosen), partials.max(-1).min(1)};
}

}  // namespace figlearn
