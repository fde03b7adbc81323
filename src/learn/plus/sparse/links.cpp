#include "learn/plus/sparse/links.hpp"

#include <algorithm>
#include <numeric>

#include "graph/pairs.hpp"

namespace figlearn::plus {

double total_weight(const Links& links) {
  return std::accumulate(links.begin(), links.end(), 0.0,
                         [](double sum, const Link& link) { return sum + link.weight; });
}

Array degrees_of_links(const Links& links, Index nodes) {
  Array degrees = Array::Zero(nodes);
  for (const auto& [i, j, weight] : links) {
    degrees[i] += weight;
    degrees[j] += weight;
  }
  return degrees;
}

Links distinct(Links links) {
  const auto ends = [](const Link& link) { return std::pair(link.first, link.second); };
  std::ranges::stable_sort(links, {}, ends);
  links.erase(std::unique(links.begin(), links.end(),
                          [&](const Link& a, const Link& b) { return ends(a) == ends(b); }),
              links.end());
  return links;
}

Links links_to_best(Index node, const Array& scores, Index count, double weight) {
  Indices others(scores.size());
  std::iota(others.begin(), others.end(), 0);
  others.erase(others.begin() + node);
  const auto end = others.begin() + std::min(count, std::ssize(others));
  std::ranges::partial_sort(others, end, std::greater<>(), [&](Index j) { return scores[j]; });
  Links links;
  for (const Index j : std::span(others.begin(), end))
    links.push_back({std::min(node, j), std::max(node, j), weight});
  return links;
}

Links joined(Links links, const std::vector<Links>& more) {
  for (const Links& some : more) links.insert(links.end(), some.begin(), some.end());
  return distinct(std::move(links));
}

std::span<const Link> links_from(Index node, const Links& links) {
  return {std::ranges::lower_bound(links, node, {}, &Link::first),
          std::ranges::upper_bound(links, node, {}, &Link::first)};
}

Array pairs_of_links(const Links& links, Index nodes) {
  Array pairs = Array::Zero(count_pairs(nodes));
  for (const auto& [i, j, weight] : links) pairs_after(pairs, i, nodes)[j - i - 1] = weight;
  return pairs;
}

}  // namespace figlearn::plus
