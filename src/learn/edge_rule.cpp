#include "learn/edge_rule.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "graph/pairs.hpp"
#include "learn/method.hpp"
#include "stats/covariance.hpp"
#include "stats/partials.hpp"

namespace figlearn {
namespace {

Flags marked_pairs(const Matrix& marks, Index pairs) {
  return marks.size() > 0 ? Flags(pairs_of(marks) != 0) : Flags::Zero(pairs);
}

/// The best first. Probabilities round to 1, so ties are common at the top.
Indices ranked_pairs(const Array& weights, const Flags& is_open, const Matrix& covariance, double rows) {
  const Array sizes = pairs_of(partial_correlations(regularised(covariance, rows))).abs();
  Indices order = indices_where(is_open && weights > 0);
  std::ranges::stable_sort(order, std::greater<>(), [&](Index k) { return std::pair(weights[k], sizes[k]); });
  return order;
}

Index count_within_rate(const Array& probabilities, double rate) {
  Index count = 0;
  for (double wrong = 0; count < probabilities.size(); ++count) {
    wrong += 1 - probabilities[count];
    if (wrong > rate * (count + 1)) break;
  }
  return count;
}

/// How many of these weights, which are the best first, the rule takes. It tells the estimate's reader.
Index count_chosen(const EdgeRule& rule, const Array& weights, Index pairs, Index required, auto& estimate) {
  const Index wanted = rule.fdr ? count_within_rate(weights, *rule.fdr)
                                : std::max<Index>(0, std::lround(rule.density.value() * pairs) - required);
  if (wanted > weights.size()) {
    estimate.warnings.push_back(
        fmt::format("Only {} a weight above 0, so the graph is sparser than --density asks.",
                    counted(weights.size(), "pair") + (weights.size() == 1 ? " has" : " have")));
  }
  estimate.findings.push_back(
      rule.fdr
          ? fmt::format("The edges are the most of which {:g}% are expected to be false.", 100 * *rule.fdr)
          : fmt::format("The edges are the best {:g}% of the pairs.", 100 * rule.density.value()));
  if (rule.fdr && wanted == 0) estimate.warnings.emplace_back("No pair is sure enough for that --fdr.");
  return std::min(wanted, weights.size());
}

}  // namespace

EdgeRule EdgeRule::among(const Indices& nodes) const {
  EdgeRule rule = *this;
  for (Matrix* marks : {&rule.required, &rule.forbidden, &rule.described}) {
    if (marks->size() > 0) *marks = Matrix((*marks)(nodes, nodes));
  }
  return rule;
}

void follow_rule(const EdgeRule& rule, const Matrix& covariance, double rows, bool has_probabilities,
                 Estimate& estimate) {
  if (!rule.changes_edges()) return;
  Array weights = pairs_of(estimate.weights);
  const Flags own = pairs_of(estimate.adjacency) != 0;
  const Flags required = marked_pairs(rule.required, own.size());
  const Flags forbidden = marked_pairs(rule.forbidden, own.size());
  Flags chosen = own && !forbidden;
  // A method that finds no graph at all has weighed more than its pairs' probabilities.
  if (rule.density || (rule.fdr && own.any())) {
    Indices order = ranked_pairs(weights, !required && !forbidden, covariance, rows);
    order.resize(count_chosen(rule, weights(order), own.size(), required.count(), estimate));
    chosen = false;
    chosen(order) = true;
  }
  if (required.any() || forbidden.any()) {
    estimate.findings.push_back(
        fmt::format("Of {} required and {} forbidden, the method had chosen {} and {}.",
                    counted(required.count(), "edge"), forbidden.count(), (own && required).count(),
                    (own && forbidden).count()));
  }
  // An edge of weight 0 would be none to whoever reads the list.
  const double faintest =
      (own && weights > 0).any() ? weights(indices_where(own && weights > 0)).minCoeff() : 1;
  weights = forbidden.select(0, required.select(weights.max(has_probabilities ? 1 : faintest), weights));
  chosen = chosen || required;
  estimate.weights = matrix_of_pairs(weights, estimate.weights.rows());
  estimate.adjacency = matrix_of_pairs(chosen.cast<double>(), estimate.weights.rows());
  estimate.expected_precision = estimate.expected_recall = std::nullopt;
  if (!has_probabilities || !chosen.any()) return;
  const double real = chosen.select(weights, 0).sum();
  estimate.expected_precision = real / chosen.count();
  estimate.expected_recall = real / weights.sum();
}

void follow_rule(const EdgeRule& rule, double unlisted, SparseEstimate& estimate) {
  if (!rule.density && !(rule.fdr && estimate.expected_precision)) return;
  std::vector<WeightedPair*> order;
  for (WeightedPair& pair : estimate.graph.pairs) order.push_back(&pair);
  std::ranges::stable_sort(order, std::greater<>(), [](const WeightedPair* pair) {
    return std::pair(pair->weight, std::abs(pair->strength));
  });
  Array weights(order.size());
  std::ranges::transform(order, weights.begin(), &WeightedPair::weight);
  const Index count = count_chosen(rule, weights, count_pairs(estimate.graph.nodes), 0, estimate);
  for (Index k = 0; k < weights.size(); ++k) order[k]->is_edge = k < count;
  estimate.expected_precision = estimate.expected_recall = std::nullopt;
  if (count == 0) return;
  estimate.expected_precision = weights.head(count).mean();
  estimate.expected_recall = weights.head(count).sum() / (weights.sum() + unlisted);
}

}  // namespace figlearn
