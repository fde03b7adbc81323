#include "learn/plus/structure.hpp"

#include <algorithm>

#include "graph/pairs.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/eigensolver.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::plus {
namespace {

constexpr double radius_per_median = 2.475;  // of the size of eigenvalues under Wigner's semicircle. Derived.
constexpr int regression_steps = 8;          // Budget.
// All tuned.
constexpr double outlier_margin = 1.15;      // radii that an outlier exceeds; more with fewer signals
constexpr double countable_share = 0.45;     // of the edges' variance, once resolved, lets cycles count
constexpr double coefficient_precision = 3;  // of the regression's Gaussian prior
constexpr double effect_share = 0.4;         // of the effect to keep, as the features reuse the signals

/// The part of the centred graph along its outlying eigenvectors, less each pair's own share in it.
Array community_feature(const Matrix& centred, double margin) {
  const auto [values, vectors] = decompose(centred);
  Array sizes = values.abs();
  std::sort(sizes.begin(), sizes.end());
  const double radius = margin * radius_per_median * sizes[sizes.size() / 2];
  const Array excess = values - values.max(-radius).min(radius);
  const Vector leverage = Matrix(vectors.cwiseAbs2()) * Vector((excess != 0).select(excess / values, 0));
  return pairs_of(compose(vectors, excess)) - pairs_of(centred) * pair_sums(leverage);
}

/// A row for each feature, the first constant.
Matrix structure_features(const Array& probabilities, Index n, double signals) {
  const double density = probabilities.mean();
  const double resolved = variance_of(probabilities) / (density * (1 - density));
  const Array other_edges = pair_sums(degrees_of_pairs(probabilities, n)) - 2 * probabilities;
  const Array residual = probabilities - density - (other_edges - 2 * (n - 2) * density) / n;
  const Matrix centred = matrix_of_pairs(residual, n);

  Matrix features(resolved > countable_share ? 5 : 2, residual.size());
  features.row(0).setOnes();
  features.row(1) =
      standardised(community_feature(centred, outlier_margin + std::sqrt(n / signals) * (1 - resolved)));
  if (features.rows() == 2) return features;
  // The paths of two and of three steps between each pair that do not use the pair itself.
  const Matrix two = centred * centred;
  features.row(2) = standardised(other_edges);
  features.row(3) = standardised(pairs_of(two));
  features.row(4) =
      standardised(pairs_of(two * centred) - residual * (pair_sums(two.diagonal()) - residual.square()));
  return features;
}

/// The probabilities after their odds have been multiplied by the factors.
Array with_odds_times(const Array& probabilities, const Array& factors) {
  return probabilities * factors / (1 - probabilities + probabilities * factors);
}

Array odds_factors(const Array& effects) {
  return effects.max(-20).min(20).exp();
}

}  // namespace

Array with_structure(const Array& probabilities, Index nodes, double signals) {
  const Array density = Array::Constant(probabilities.size(), probabilities.mean());
  if (density[0] < 1e-9 || density[0] > 1 - 1e-9) return probabilities;
  const Matrix features = structure_features(probabilities, nodes, signals);

  // Expectation-maximisation, with one Newton step on the logistic model for each expectation.
  Vector coefficients = Vector::Zero(features.rows());
  for (int step = 0; step < regression_steps; ++step) {
    const Array factors = odds_factors(features.transpose() * coefficients);
    const Array prior = with_odds_times(density, factors);
    const Array residual = with_odds_times(probabilities, factors) - prior;
    // The floor keeps a step from overshooting where the prior is nearly certain.
    const Array weights = (prior * (1 - prior)).max(residual.abs() / 4);
    const auto hessian = Cholesky::of(with_ridge(compose(features, weights), coefficient_precision));
    if (!hessian) return probabilities;
    coefficients += hessian->solve(features * residual.matrix() - coefficient_precision * coefficients);
  }
  return with_odds_times(probabilities, odds_factors(features.transpose() * (effect_share * coefficients)));
}

}  // namespace figlearn::plus
