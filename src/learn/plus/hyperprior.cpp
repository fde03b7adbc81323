#include "learn/plus/hyperprior.hpp"

#include <algorithm>

#include "linalg/functions.hpp"

namespace figlearn::plus {
namespace {

// All tuned, on those very filters. Log priors are in nats.
constexpr double step_per_elasticity = 1.2;  // 1 under a heat kernel, and more under a convex filter
constexpr double step_uncertainty = 0.35;    // relative
constexpr double least_step_share = 0.3;     // of the expected step, in that uncertainty
constexpr double unrelated_cost = 10;     // of a constant vector that the rest of the filter does not explain
constexpr double typical_density = 0.25;  // at which the prior 1 / density is neutral
constexpr double high_pass_bonus = 5.5;   // at an elasticity of 1
constexpr double high_pass_tail = 3.3;    // lost for each factor of e away from that
constexpr double pole_bonus = 1;          // likewise, for an inverse power of L
constexpr double pole_deviation_below = 0.2;  // in the log of its elasticity, below 1
constexpr double pole_deviation_above = 0.5;  // and above

/// A rising filter with h(0) = 0 levels off, and the denser the graph, the more. So this prior alone does not
/// lean to sparse graphs. Signals too weak to tell the trend are likelier from such a filter than from a
/// pole.
double log_hyperprior_of_high_pass(double elasticity) {
  return high_pass_bonus - high_pass_tail * std::abs(std::log(elasticity));
}

/// A falling filter with h(0) = 0 is the pseudo-inverse of a power of L, seldom of one below the first.
double log_hyperprior_of_pole(double elasticity) {
  return pole_bonus -
         squared(std::log(elasticity) / (elasticity < 1 ? pole_deviation_below : pole_deviation_above)) / 2;
}

double log_hyperprior_of_step(double step, double elasticity, double signals) {
  const double expected = step_per_elasticity * elasticity;
  const double variance =
      2 / signals + squared(step_uncertainty) * expected * std::max(step, least_step_share * expected);
  return -(squared(step - expected) / variance + std::log(variance)) / 2;
}

}  // namespace

double log_hyperprior(const EdgePrior& prior, double information, const FilterValues& filter,
                      const Sample& sample) {
  const double degree = prior.density * sample.nodes();
  const double elasticity = std::sqrt(information / sample.signals) * prior.height * degree;
  const bool rising = filter.rises();
  const auto or_unrelated = [](double related) {
    return std::log(std::exp(related) + std::exp(-unrelated_cost));
  };
  if (sample.sums_to_zero && rising) return or_unrelated(log_hyperprior_of_high_pass(elasticity));

  const double sparsity = std::log(typical_density / prior.density);
  if (sample.sums_to_zero) return sparsity + or_unrelated(log_hyperprior_of_pole(elasticity));
  const double drop = std::log(sample.constant_variance) - filter.log_variance.mean();
  return sparsity + or_unrelated(log_hyperprior_of_step(rising ? -drop : drop, elasticity, sample.signals));
}

}  // namespace figlearn::plus
