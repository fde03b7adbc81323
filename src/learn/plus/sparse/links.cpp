#include "learn/plus/sparse/links.hpp"

#include <algorithm>
#include <numeric>

#include "graph/laplacian.hpp"
#include "learn/forward_selection.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"

namespace figlearn::plus {

double total_weight(const Links& links) {
  return std::accumulate(links.begin(), links.end(), 0.0,
                         [](double sum, const Link& link) { return sum + link.weight; });
}

Array pairs_of_links(const Links& links, Index nodes) {
  Array pairs = Array::Zero(count_pairs(nodes));
  for (const auto& [i, j, weight] : links) pairs[first_pair_of(i, nodes) + j - i - 1] = weight;
  return pairs;
}

Links predictive_links(const Matrix& covariance, double signals, Monitor& monitor) {
  constexpr Index most_neighbours = 30;  // Budget.
  constexpr double least_share = 0.3;    // of the strongest link at either end. Less is an echo. Tuned.
  constexpr Index nodes_a_step = 256;
  const Index n = covariance.rows();
  Matrix correlation = outer_products(covariance.diagonal().array().rsqrt());
  correlation.array() *= covariance.array();
  correlation.diagonal().array() += 1e-6;

  std::vector<Links> of_nodes(n);
  Array strongest = Array::Zero(n);
  for (Index first = 0; first < n; first += nodes_a_step) {
    monitor.step(static_cast<double>(first) / n);
    in_parallel(std::min(nodes_a_step, n - first), [&](Index offset) {
      const Index i = first + offset;
      // Chance alone then gives a node a predictor in one case of five or so.
      const auto [chosen, partials] =
          select_predictors(correlation, i, signals, 2 * std::log(n), most_neighbours);
      for (const Index j : chosen) {
        if (partials[j] > 0) of_nodes[i].push_back({std::min(i, j), std::max(i, j), partials[j]});
        strongest[i] = std::max(strongest[i], partials[j]);
      }
    });
  }
  Links links;
  for (const Links& of_node : of_nodes) {
    for (const auto& [i, j, partial] : of_node) {
      if (partial > least_share * std::min(strongest[i], strongest[j])) links.push_back({i, j, 1});
    }
  }
  const auto ends = [](const Link& link) { return std::pair(link.first, link.second); };
  std::ranges::sort(links, {}, ends);
  links.erase(std::unique(links.begin(), links.end(),
                          [&](const Link& a, const Link& b) { return ends(a) == ends(b); }),
              links.end());
  return links;
}

}  // namespace figlearn::plus
