#include "learn/plus/complement.hpp"

#include "learn/plus/hyperprior.hpp"

namespace figlearn::plus {
namespace {

// All tuned.
constexpr double greatest_density = 0.52;      // of a graph that is not a complement, with room for noise
constexpr double ambiguous_density = 0.45;     // Where the fit is bad, a complement splits the pairs evenly,
constexpr double ambiguous_background = 0.03;  // and its non-edges vary by this much.
constexpr double known_edge_variance = 0.02;   // The edges of a graph that is known well vary by no more.
constexpr double dense_cost = 4;               // The prior against the denser graph, in nats.

}  // namespace

bool is_complement(const Candidate& candidate) {
  const EdgePrior& prior = candidate.edge_prior();
  return candidate.edges().probability.mean() > greatest_density ||
         (prior.density > ambiguous_density && prior.background_variance > ambiguous_background);
}

bool should_be_complemented(const Candidate& candidate, const Sample& sample) {
  const EdgePrior& prior = candidate.edge_prior();
  if (sample.sums_to_zero || prior.edge_variance > known_edge_variance) return false;
  // A weak constant vector under a falling filter proves nothing: the nodes' mean is often taken out in part.
  const FittedModel& model = candidate.model();
  if (!model.filter.rises()) return false;
  const double information = candidate.information();
  return log_hyperprior({0, prior.height, 1 - prior.density}, information, complemented(model).filter,
                        sample) > log_hyperprior(prior, information, model.filter, sample) + dense_cost;
}

FittedModel complemented(const FittedModel& model) {
  const auto& [eigenvalues, log_variance, slope] = model.filter;
  const double n = eigenvalues.size() + 1;
  return {1 - model.weights,
          {n - eigenvalues.reverse(), log_variance.reverse(), -slope.reverse()},
          model.eigenvalue_variances.reverse()};
}

}  // namespace figlearn::plus
