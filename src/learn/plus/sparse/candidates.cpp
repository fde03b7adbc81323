#include "learn/plus/sparse/candidates.hpp"

#include <algorithm>

#include "graph/laplacian.hpp"
#include "learn/plus/sparse/degrees.hpp"
#include "linalg/parallel.hpp"

namespace figlearn::plus {

// A wrong degree pulls on all of its node's pairs alike, so they are ranked without that.
Links candidates_of(const LocalLikelihood& likelihood, Links links) {
  constexpr double fewest_candidates = 8;  // of a node, and two more for each of its edges. Budget.
  const Index n = likelihood.nodes();
  const Array degrees = degrees_of_links(links, n);
  const DegreePrior prior(degrees);
  const Eigen::ArrayXf gains =
      degrees.unaryExpr([&](double degree) { return prior.gain(degree); }).cast<float>();
  std::vector<Links> of_nodes(n);
  in_parallel(n, [&](Index i) {
    const LocalLikelihood::Row row = likelihood.row(i, 0, n);
    const Array scores = (row.own_slope - row.own_information / 2 + gains).cast<double>();
    of_nodes[i] = links_to_best(i, scores, std::lround(fewest_candidates + 2 * degrees[i]), 0);
  });
  return joined(std::move(links), of_nodes);
}

Links loosened(const LocalLikelihood& likelihood, const Links& links) {
  // Tuned, on geometric graphs of 600 nodes.
  constexpr int steps = 20;
  constexpr double step_share = 0.2;
  constexpr double softness = 0.4;
  const Links start = candidates_of(likelihood, links);
  const double prior = logit(total_weight(links) / count_pairs(likelihood.nodes()));
  Links now = start;
  for (int step = 0; step < steps; ++step) {
    Links changes;
    for (std::size_t k = 0; k < now.size(); ++k) {
      const double change = now[k].weight - start[k].weight;
      if (std::abs(change) > least_weight) changes.push_back({now[k].first, now[k].second, change});
    }
    const auto [own, degrees] = likelihood.slopes_after(changes, now);
    for (Index k = 0; auto& [i, j, weight] : now) {
      const double information = likelihood.row(i, j, 1).information[0];
      const double log_odds = prior + own[k++] + degrees[i] + degrees[j] + information * (weight - 0.5);
      weight =
          std::lerp(weight, std::clamp(0.5 + log_odds / (softness * information + 4), 0.0, 1.0), step_share);
    }
  }
  std::erase_if(now, [](const Link& link) { return link.weight < least_weight; });
  return now;
}

}  // namespace figlearn::plus
