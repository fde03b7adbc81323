#include "learn/edge_choice.hpp"

#include <algorithm>

namespace figlearn {

EdgeChoice choose_edges(Array probabilities, double least_probability) {
  EdgeChoice best;
  if (probabilities.size() == 0) return best;
  const double edges = probabilities.sum();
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

Estimate with_chosen_edges(const Array& probabilities, const EdgeChoice& choice, const VaryingNodes& nodes) {
  Estimate estimate;
  estimate.weights = nodes.graph_of(probabilities);
  estimate.adjacency = nodes.graph_of((probabilities >= choice.threshold).cast<double>());
  estimate.expected_precision = choice.expected_precision;
  estimate.expected_recall = choice.expected_recall;
  return estimate;
}

}  // namespace figlearn
