#include "learn/edge_choice.hpp"

#include <algorithm>

namespace figlearn {

EdgeChoice choose_edges(Array probabilities) {
  std::ranges::sort(values_of(probabilities), std::greater<>());
  const double edges = probabilities.sum();
  EdgeChoice best;
  double found = 0;
  for (Index taken = 1; taken <= probabilities.size(); ++taken) {
    const double last = probabilities[taken - 1];
    found += last;
    if (taken < probabilities.size() && probabilities[taken] == last) continue;
    const double f1 = 2 * found / (taken + edges);
    if (f1 > best.expected_f1) best = {last, found / taken, found / edges, f1};
  }
  return best;
}

}  // namespace figlearn
