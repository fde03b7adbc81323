#include "graph/modules.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace figlearn {
namespace {

Partition each_alone(std::size_t count) {
  Partition partition(count);
  std::iota(partition.begin(), partition.end(), 0);
  return partition;
}

/// Each node's neighbours, ascending, with their weights. A merged node is among its own.
using WeightedLinks = std::vector<std::vector<std::pair<std::size_t, double>>>;

/// Moves one node at a time to the community where it adds the most, until none moves. That comes about only
/// if the links are symmetric, since each move then raises the modularity.
Partition settled_moves(const WeightedLinks& links) {
  const Index n = std::ssize(links);
  Array degrees = Array::Zero(n);
  for (Index i = 0; i < n; ++i) {
    for (const auto& [j, weight] : links[i]) degrees[i] += weight;
  }
  const double total = degrees.sum();
  Array sizes = degrees;
  Array pulls = Array::Zero(n);
  std::vector<std::size_t> pulling;
  Partition partition = each_alone(n);
  for (bool has_moved = total > 0; has_moved;) {
    has_moved = false;
    for (std::size_t i = 0; i < links.size(); ++i) {
      pulling.clear();
      for (const auto& [j, weight] : links[i]) {
        if (j == i) continue;
        if (pulls[partition[j]] == 0) pulling.push_back(partition[j]);
        pulls[partition[j]] += weight;
      }
      std::ranges::sort(pulling);
      std::size_t& own = partition[i];
      sizes[own] -= degrees[i];
      const double share = degrees[i] / total;
      double best = pulls[own] - sizes[own] * share;
      for (const std::size_t community : pulling) {
        const double gain = std::exchange(pulls[community], 0) - sizes[community] * share;
        if (gain > best + 1e-12 * total) std::tie(best, own, has_moved) = std::tuple(gain, community, true);
      }
      sizes[own] += degrees[i];
    }
  }
  return numbered_by_size(partition);
}

Partition merged_while_moving(WeightedLinks links) {
  Partition partition = each_alone(links.size());
  for (Partition moves; (moves = settled_moves(links)) != each_alone(links.size());) {
    for (std::size_t& community : partition) community = moves[community];
    std::vector<std::map<std::size_t, double>> merged(*std::ranges::max_element(moves) + 1);
    for (std::size_t i = 0; i < links.size(); ++i) {
      for (const auto& [j, weight] : links[i]) merged[moves[i]][moves[j]] += weight;
    }
    links.clear();
    for (const auto& own : merged) links.emplace_back(own.begin(), own.end());
  }
  return numbered_by_size(partition);
}

void add_link(WeightedLinks& links, std::size_t i, std::size_t j, double weight) {
  if (!(weight > 0)) return;
  links[i].emplace_back(j, weight);
  if (i != j) links[j].emplace_back(i, weight);
}

}  // namespace

Partition numbered_by_size(Partition partition) {
  std::vector<std::size_t> members(partition.empty() ? 0 : std::ranges::max(partition) + 1);
  for (const std::size_t community : partition) ++members[community];
  Partition by_size = each_alone(members.size());
  std::ranges::stable_sort(by_size, std::greater<>(),
                           [&](std::size_t community) { return members[community]; });
  Partition ranks(members.size());
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) ranks[by_size[rank]] = rank;
  for (std::size_t& community : partition) community = ranks[community];
  return partition;
}

Partition modular_communities(const Matrix& weights) {
  WeightedLinks links(weights.rows());
  for (Index i = 0; i < weights.rows(); ++i) {
    for (Index j = i; j < weights.rows(); ++j) add_link(links, i, j, weights(i, j));
  }
  return merged_while_moving(std::move(links));
}

Partition modular_communities(const SparseGraph& graph) {
  WeightedLinks links(graph.nodes);
  for (const WeightedPair& pair : graph.pairs) {
    if (pair.is_edge) add_link(links, pair.source, pair.target, std::abs(pair.strength));
  }
  return merged_while_moving(std::move(links));
}

}  // namespace figlearn
