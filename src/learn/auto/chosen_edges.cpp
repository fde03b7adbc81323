#include "learn/auto/chosen_edges.hpp"

#include "learn/auto/details.hpp"

namespace figlearn::automatic {

Estimate explained_under(const EdgeRule& rule, Outcome outcome, const Problem& problem,
                         bool has_probabilities) {
  if (!rule.changes_edges() && rule.described.size() == 0) return explained(std::move(outcome), problem);
  Estimate& estimate = outcome.estimate;
  const Matrix& covariance = problem.moments.covariance;
  const Matrix own = estimate.adjacency;
  follow_rule(rule, covariance, problem.moments.count, has_probabilities, estimate);

  const Matrix wanted =
      rule.described.size() > 0 ? estimate.adjacency.cwiseMax(rule.described) : estimate.adjacency;
  const Matrix correlation = correlation_of(with_ridge(covariance, 1e-100));
  const EdgeDetails plain = describe_edges(wanted.cwiseMax(own), correlation, problem.moments.count - 1);
  EdgeDetails& details = estimate.details.value();
  details.strength = wanted.array() * (own.array() != 0).select(details.strength, plain.strength).array();
  details.lag.array() *= estimate.adjacency.array();

  // What is said of a table with no graph goes by the method's own edges, and not by the user's.
  if (own.any() == estimate.adjacency.any()) return explained(std::move(outcome), problem);
  if (own.any()) return std::move(outcome.estimate);
  Estimate result = explained(std::move(outcome), problem);
  result.warnings.emplace_back("By itself the method finds no edges in this table.");
  return result;
}

}  // namespace figlearn::automatic
