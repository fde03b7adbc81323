#include "learn/edge_choice.hpp"

#include <algorithm>

namespace figlearn {

EdgeChoice choose_edges(Array probabilities, double least_probability, double unlisted) {
  EdgeChoice best;
  if (probabilities.size() == 0) return best;
  const double edges = probabilities.sum() + unlisted;
  // A pair that is taken has at least half the best F1, which is no less than that of the likeliest alone.
  const double least = std::max(least_probability, probabilities.maxCoeff() / (1 + edges) / 2);
  const auto all = values_of(probabilities);
  const auto end = std::partition(all.begin(), all.end(), [least](double p) { return p >= least; });
  std::sort(all.begin(), end, std::greater<>());
  double found = 0;
  for (Index taken = 1; taken <= end - all.begin(); ++taken) {
    const double last = probabilities[taken - 1];
    found += last;
    if (taken < probabilities.size() && probabilities[taken] == last) continue;
    const double f1 = 2 * found / (taken + edges);
    if (f1 > best.expected_f1) best = {last, found / taken, found / edges, f1};
  }
  return best;
}

void choose_edges(SparseEstimate& estimate, double unlisted, double least_probability) {
  std::vector<WeightedPair>& pairs = estimate.graph.pairs;
  Array probabilities(pairs.size());
  std::ranges::transform(pairs, probabilities.begin(), &WeightedPair::weight);
  const EdgeChoice choice = choose_edges(std::move(probabilities), least_probability, unlisted);
  for (WeightedPair& pair : pairs) pair.is_edge = choice.expected_f1 > 0 && pair.weight >= choice.threshold;
  if (choice.expected_f1 == 0) return;
  estimate.expected_precision = choice.expected_precision;
  estimate.expected_recall = choice.expected_recall;
}

Estimate with_chosen_edges(const Array& probabilities, const EdgeChoice& choice, const VaryingNodes& nodes) {
  Estimate estimate;
  estimate.weights = nodes.graph_of(probabilities);
  estimate.adjacency = nodes.graph_of((probabilities >= choice.threshold).cast<double>());
  estimate.expected_precision = choice.expected_precision;
  estimate.expected_recall = choice.expected_recall;
  return estimate;
}

}  // namespace figlearn
