#include "learn/plus/candidate.hpp"

#include <cmath>

#include "learn/plus/breakdown.hpp"
#include "learn/plus/hyperprior.hpp"
#include "learn/plus/starts.hpp"
#include "linalg/functions.hpp"

namespace figlearn::plus {
namespace {

// Budgets.
constexpr int most_empirical_bayes_rounds = 8;
constexpr int most_propagation_rounds = 16;
constexpr int prior_steps = 4;         // of expectation-maximisation in a round
constexpr double small_step = 0.04;    // A fit has converged once the weights move by less of their spread,
constexpr double small_change = 0.01;  // the probabilities by less of their sum,
constexpr double small_gain = 0.007;   // and the cost by fewer nats a pair.

constexpr double damping = 0.6;         // The share of a new Gaussian prior that a round takes. Tuned.
constexpr double precision_growth = 2;  // The most by which its precision changes in a round. Tuned.
constexpr double most_rescaling = 3;    // Of the edges' height in a round; beyond it the fit diverges. Guard.

/// The γ for which Gaussians of precision γ + 1 / cavity variance have the given mean variance, by Newton
/// steps on its reciprocal, which is nearly linear in γ.
double matching_precision(const Array& cavity_variance, double variance, double precision) {
  const double least = precision / precision_growth;
  const double most = precision * precision_growth;
  for (int step = 0; step < 3; ++step) {
    const Array matched = cavity_variance / (1 + precision * cavity_variance);
    const double excess = matched.mean() / std::max(variance, 1e-9) - 1;
    precision = std::min(std::max(precision + excess * matched.sum() / matched.square().sum(), least), most);
  }
  return precision;
}

}  // namespace

Candidate::Candidate(Sample sample, Array start, double smoothing)
    : sample_(std::move(sample)),
      filter_prior_{sample_.sums_to_zero, smoothing},
      weights_(std::move(start)),
      prior_{Array::Constant(weights_.size(), start_mean), 1 / squared(start_deviation)} {
  edges_.probability = prior_.mean;
  model_.eigenvalue_variances.setConstant(sample_.nodes() - 1, sample_.nodes() / prior_.precision / 2);
}

void Candidate::run_empirical_bayes(SharedState& shared) {
  for (int round = 0; round < most_empirical_bayes_rounds; ++round) {
    const LaplaceFit fit = next_fit(FilterInStep::fixed, shared);
    const auto log_prior = [&](const EdgePrior& prior) {
      return log_hyperprior(prior, fit.information, model_.filter, sample_);
    };
    edge_prior_ = average_over_densities(fit.cavity, sample_.nodes(), prior_.precision, log_prior);
    edge_prior_ = refine_edge_prior(fit.cavity, edge_prior_, shared.penalties, prior_steps);
    update_edges(fit, shared.penalties);
    const double moved = trust_region_.advance(weights_, fit) + std::abs(edge_prior_.height - 1);
    normalise();
    if (moved < small_step && std::abs(gain_per_pair()) < small_gain) break;
  }
}

void Candidate::run_expectation_propagation(SharedState& shared) {
  for (int round = 0; round < most_propagation_rounds; ++round) {
    const LaplaceFit fit = next_fit(FilterInStep::profiled, shared);
    edge_prior_ = refine_edge_prior(fit.cavity, edge_prior_, shared.penalties, prior_steps);
    if (edge_prior_.height > most_rescaling || edge_prior_.height < 1 / most_rescaling) {
      throw Breakdown("expectation propagation diverges");
    }
    // Under a tight prior the cavities magnify what all weights have in common, such as the levels' errors.
    const double shrinkage = std::min(1.0, fit.information / prior_.precision);
    edge_prior_.base *= shrinkage;
    edge_prior_.height = std::lerp(1.0, edge_prior_.height, shrinkage);

    const double change = update_edges(fit, shared.penalties);
    const double moved = trust_region_.advance(weights_, fit);
    match_moments(fit.cavity);
    normalise();

    const bool is_still = change < (moved < small_step ? small_change : small_change / 4);
    const bool levels_are_narrowing = edge_prior_.edge_variance > 0 && gain_per_pair() > small_gain;
    if (round > 1 && is_still && !levels_are_narrowing) break;
  }
}

LaplaceFit Candidate::next_fit(FilterInStep filter, SharedState& shared) {
  shared.tick();
  model_.weights = weights_;
  LaplaceFit fit = laplace_fit(sample_, model_, prior_, filter_prior_, filter, shared.solver);
  model_ = std::move(fit.model);
  information_ = fit.information;
  return fit;
}

double Candidate::update_edges(const LaplaceFit& fit, const VariancePenalties& penalties) {
  const Array before = std::move(edges_.probability);
  edges_ = edge_posterior(fit.cavity, edge_prior_);
  previous_cost_ = cost_;
  cost_ = fit.cost - edges_.log_evidence + penalties.of(edge_prior_, before.size()) -
          log_hyperprior(edge_prior_, fit.information, model_.filter, sample_);
  if (!std::isfinite(cost_)) throw Breakdown("the evidence is not finite");
  return (edges_.probability - before).abs().mean() / edge_prior_.density;
}

/// Moves towards the Gaussian prior that, with the cavities, gives the posterior's means and mean variance.
void Candidate::match_moments(const Cavity& cavity) {
  const double precision = matching_precision(cavity.variance, edges_.mean_variance, prior_.precision);
  const Array mean = edges_.mean + (edges_.mean - cavity.mean) / (cavity.variance * precision);
  prior_.precision = std::lerp(prior_.precision, precision, damping);
  prior_.mean += damping * precision / prior_.precision * (mean - prior_.mean);
}

void Candidate::normalise() {
  const double unit = std::clamp(edge_prior_.height, 1 / most_rescaling, most_rescaling);
  for (Array* values : {&weights_, &prior_.mean, &edges_.mean, &edges_.mean_if_edge}) {
    *values = (*values - edge_prior_.base) / unit;
  }
  const double variance = squared(unit);
  model_.eigenvalue_variances /= variance;
  prior_.precision *= variance;
  information_ *= variance;
  edge_prior_ = {0, edge_prior_.height / unit, edge_prior_.density,
                 edge_prior_.background_variance / variance, edge_prior_.edge_variance / variance};
}

}  // namespace figlearn::plus
