#include "learn/plus/edge_prior.hpp"

#include <algorithm>

#include "linalg/functions.hpp"

namespace figlearn::plus {
namespace {

// All tuned. Variances are in units of height².
constexpr Index grid_densities = 8;                // evenly spaced in log odds,
constexpr double least_mean_degree = 1.5;          // from a graph that is barely a forest
constexpr double greatest_grid_density = 0.46;     // to one that is just told from its complement
constexpr double most_background_variance = 0.08;  // with more, the non-edges would overlap the edges
constexpr double most_edge_variance = 1.5;         // with more, the edges would stand for any outlier
constexpr double countable_variance = 1.0 / 8;     // cavities narrower than this can count the edges
constexpr double degree_information = 0.3;         // lattices and hubs have degrees that are not binomial

/// The cavities as one of the two levels explains them.
struct LevelFit {
  Array error;
  Array precision;

  /// The steps of Fisher scoring in the level's mean and variance. The small terms guard an empty level.
  double mean_step(const Array& responsibility) const {
    return (responsibility * precision * error).sum() / (1e-9 + (responsibility * precision).sum());
  }
  double variance_step(const Array& responsibility, double penalty) const {
    const double excess = (responsibility * precision * (precision * error.square() - 1)).sum();
    return (excess - 2 * penalty) / (1e-9 + (responsibility * precision.square()).sum());
  }
  auto misfit() const { return precision * error.square(); }
};

struct MixtureFit {
  LevelFit absent;
  LevelFit present;
  /// The posterior odds and probability of an edge.
  Array odds;
  Array probability;

  MixtureFit(const Cavity& cavity, const EdgePrior& prior)
      : absent{cavity.mean - prior.base, 1 / (cavity.variance + prior.background_variance)},
        present{absent.error - prior.height, absent.precision},
        odds(cavity.mean.size()) {
    const bool is_wider = prior.edge_variance != prior.background_variance;
    if (is_wider) present.precision = 1 / (cavity.variance + prior.edge_variance);
    odds = prior.density / (1 - prior.density) *
           ((absent.misfit() - present.misfit()) / 2).max(-100).min(100).exp();
    if (is_wider) odds *= (present.precision / absent.precision).sqrt();
    probability = odds / (1 + odds);
  }

  /// By way of each pair's likelier level, for which a clamped exponent does not matter.
  double log_evidence(const Cavity& cavity, double density) const {
    const auto likelier = [&](const auto& if_edge, const auto& if_not) {
      return (odds > 1).select(if_edge, if_not);
    };
    const Array share = likelier(density / probability, (1 - density) * (1 + odds));
    return (sum_of_logs(share.square() * cavity.variance * likelier(present.precision, absent.precision)) -
            likelier(present.misfit(), absent.misfit()).sum()) /
           2;
  }

  void move_levels(EdgePrior& prior) const {
    constexpr double least_height = 0.05;  // Guard.
    const double base_step = absent.mean_step(1 - probability);
    prior.base += base_step;
    prior.height = std::max(prior.height + present.mean_step(probability) - base_step, least_height);
  }
};

double bernoulli_variance(double density) {
  return density * (1 - density);
}

struct WeightMoments {
  double mean = 0;
  double deviation = 0;

  EdgePrior with_density(double density) const {
    const double height = deviation / std::sqrt(bernoulli_variance(density));
    return {mean - height * density, height, density};
  }
};

/// Wide cavities tell the variance far less exactly than the degrees do, which the current precision has
/// already taken in. So the two are averaged by their information, and the variance at most halves.
WeightMoments estimate_moments(const Cavity& cavity, Index n, double precision) {
  const Array explained = 1 / (1 + precision * cavity.variance);
  const double mean = (explained * cavity.mean).sum() / explained.sum();
  const double by_degrees = 1 + degree_information * n * squared(1 - 2 / (2 + n * explained.mean()));
  const double by_pairs =
      (explained.square() * precision * ((cavity.mean - mean).square() - cavity.variance)).sum();
  const double ratio = (by_degrees + 1 + by_pairs) / (by_degrees + explained.square().sum());
  return {mean, std::sqrt(std::max(ratio, 0.5) / precision)};
}

}  // namespace

EdgePosterior edge_posterior(const Cavity& cavity, const EdgePrior& prior) {
  const MixtureFit fit(cavity, prior);
  const Array& q = fit.probability;
  const Array absent_share = prior.background_variance * fit.absent.precision;
  const Array present_share = prior.edge_variance * fit.present.precision;
  const Array low = prior.base + absent_share * fit.absent.error;
  const Array high = prior.base + prior.height + present_share * fit.present.error;
  const Array variance =
      q * (1 - q) * (high - low).square() + cavity.variance * (q * present_share + (1 - q) * absent_share);
  return {q, low + q * (high - low), high, variance.mean(), fit.log_evidence(cavity, prior.density)};
}

double VariancePenalties::of(const EdgePrior& prior, Index pairs) const {
  return pairs / squared(prior.height) *
         (background * prior.background_variance / bernoulli_variance(prior.density) +
          edge * prior.edge_variance);
}

EdgePrior refine_edge_prior(const Cavity& cavity, EdgePrior prior, const VariancePenalties& penalties,
                            int steps) {
  const Index pairs = cavity.mean.size();
  const bool counts_edges =
      2 * (cavity.variance < countable_variance * squared(prior.height)).count() > pairs;
  for (int step = 0; step < steps; ++step) {
    const MixtureFit fit(cavity, prior);
    const double unit = squared(prior.height);
    const double background_penalty = penalties.background * pairs / unit / bernoulli_variance(prior.density);
    prior.background_variance += fit.absent.variance_step(1 - fit.probability, background_penalty);
    prior.background_variance = std::clamp(prior.background_variance, 0.0, most_background_variance * unit);
    prior.edge_variance += fit.present.variance_step(fit.probability, penalties.edge * pairs / unit);
    prior.edge_variance =
        std::clamp(prior.edge_variance, prior.background_variance, most_edge_variance * unit);
    if (counts_edges) prior.density = std::min((fit.probability.sum() + 1) / (pairs + 2), 0.5);
    fit.move_levels(prior);
  }
  return prior;
}

EdgePrior average_over_densities(const Cavity& cavity, Index nodes, double precision,
                                 const std::function<double(const EdgePrior&)>& log_prior) {
  const WeightMoments moments = estimate_moments(cavity, nodes, precision);
  const double sparsest = std::min(least_mean_degree / nodes, 0.3);
  const Array densities =
      Array::LinSpaced(grid_densities, logit(sparsest), logit(greatest_grid_density)).logistic();
  Array scores(grid_densities);
  Array means(grid_densities);
  Array deviations(grid_densities);
  for (Index k = 0; k < grid_densities; ++k) {
    EdgePrior prior = moments.with_density(densities[k]);
    scores[k] = log_prior(prior);
    for (int step = 0; step < 2; ++step) MixtureFit(cavity, prior).move_levels(prior);
    scores[k] += MixtureFit(cavity, prior).log_evidence(cavity, prior.density);
    means[k] = prior.base + prior.height * prior.density;
    deviations[k] = prior.height * std::sqrt(bernoulli_variance(prior.density));
  }
  const Array shares = softmax(scores);
  return WeightMoments{(shares * means).sum(), (shares * deviations).sum()}.with_density(
      (shares * densities).sum());
}

}  // namespace figlearn::plus
