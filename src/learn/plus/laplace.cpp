#include "learn/plus/laplace.hpp"

#include "graph/centring.hpp"
#include "graph/pairs.hpp"
#include "learn/plus/breakdown.hpp"
#include "learn/plus/filter_fit.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::plus {
namespace {

/// Far from an optimum the expansion predicts decreases that never come, so they are charged back this many
/// times. Tuned.
constexpr double extrapolation_penalty = 1.5;

/// The Occam cost has no curvature in the expansion, so its gradient is clipped where it would move an
/// eigenvalue by more than the eigenvalue's uncertainty.
void add_occam_gradient(Expansion& expansion, const FilterValues& filter, double precision) {
  const Array gradient = occam_gradient(filter, expansion.information, precision);
  const Array limit =
      (gradient.size() * (precision + expansion.information.matrix().diagonal().array())).sqrt() / 2;
  expansion.gradient.matrix().diagonal().array() += gradient.max(-limit).min(limit);
}

/// The prior's curvature in each eigenvalue. One whose vector lies on one node moves little but a degree.
Array prior_curvatures(const Matrix& vectors, double precision) {
  return precision / 2 * (1 - vectors.array().square().square().colwise().sum());
}

/// The change in the weights that moves the eigenvalues by `change`, but for its mean.
Array weights_that_move(const Matrix& vectors, const Array& change) {
  const Array weights = -pairs_of(compose(vectors, change));
  return weights - weights.mean();
}

}  // namespace

LaplaceFit laplace_fit(const Sample& sample, const FittedModel& model, const GaussianPrior& prior,
                       const FilterPrior& filter_prior, FilterInStep filter, ConjugateGradients& solver) {
  if (!model.weights.allFinite()) throw Breakdown("the weights are not finite");
  const double gamma = prior.precision;
  const Spectrum graph = decompose_off_constant(laplacian_of_pairs(model.weights, sample.nodes()));
  const Matrix covariance = in_basis(sample.covariance, graph.vectors);
  const SpectralVariances data{graph.values, covariance.diagonal(), sample.signals};

  const Array guess = model.filter.log_variance.size() > 0 ? model.filter.log_variance : data.variances.log();
  const FilterBasis basis =
      filter_basis(graph.values, model.eigenvalue_variances, sample.signals, filter_prior);
  const FilterFit fit = fit_filter(data, basis, gamma, guess);
  Expansion expansion = expand_likelihood(fit.values, covariance, sample.signals);
  add_occam_gradient(expansion, fit.values, gamma);
  const GaussianPosterior posterior =
      gaussian_posterior(expansion, graph.vectors, model.weights, prior, solver);

  // The data say nothing of the mean weight, since the filter absorbs it.
  const Array shift = posterior.shift - posterior.shift.mean();
  const Array variance = 1 / posterior.added_precision;
  Array step = prior.mean + shift - model.weights;
  if (filter == FilterInStep::profiled) {
    step +=
        weights_that_move(graph.vectors, profiled_step(fit, basis, sample.signals, posterior.eigenvalue_step,
                                                       prior_curvatures(graph.vectors, gamma)));
  }

  // The edge prior will stand in for the Gaussian one, so what the cavities owe to that is taken out.
  const double gaussian_share =
      (((gamma * shift).square() * variance).sum() + sum_of_logs(1 + posterior.added_precision / gamma)) / 2;
  const double cost = posterior.likelihood_cost + extrapolation_penalty * posterior.predicted_decrease -
                      saturated_cost(sample) + fit.roughness + occam_cost(expansion.information, gamma) -
                      gaussian_share;
  if (!std::isfinite(cost)) throw Breakdown("the evidence is not finite");
  return {.model = {model.weights, fit.values, posterior.eigenvalue_variances},
          .cavity = {prior.mean + shift * (1 + gamma * variance), variance},
          .information = posterior.added_precision.mean(),
          .step = std::move(step),
          .covariance_change = std::sqrt(posterior.greatest_row_decrease / sample.signals),
          .cost = cost};
}

}  // namespace figlearn::plus
