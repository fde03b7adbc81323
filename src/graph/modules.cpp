#include "graph/modules.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace figlearn {
namespace {

/// Each node's weight to each neighbour, itself included.
using NeighbourWeights = std::vector<std::map<std::size_t, double>>;

Partition each_alone(std::size_t count) {
  Partition partition(count);
  std::iota(partition.begin(), partition.end(), 0);
  return partition;
}

/// Moves one node at a time to the community where it adds the most, until none moves.
Partition settled_moves(const NeighbourWeights& links) {
  std::vector<double> degrees(links.size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    for (const auto& link : links[i]) degrees[i] += link.second;
  }
  const double total = as_array(degrees).sum();
  std::vector<double> sizes = degrees;
  Partition partition = each_alone(links.size());
  for (bool has_moved = total > 0; has_moved;) {
    has_moved = false;
    for (std::size_t i = 0; i < links.size(); ++i) {
      std::map<std::size_t, double> pulls;
      for (const auto& [j, weight] : links[i]) pulls[partition[j]] += j == i ? 0 : weight;
      std::size_t& own = partition[i];
      sizes[own] -= degrees[i];
      double best = pulls[own] - sizes[own] * degrees[i] / total;
      for (const auto& [community, pull] : pulls) {
        const double gain = pull - sizes[community] * degrees[i] / total;
        if (gain > best + 1e-12 * total) std::tie(best, own, has_moved) = std::tuple(gain, community, true);
      }
      sizes[own] += degrees[i];
    }
  }
  return partition;
}

}  // namespace

Partition modular_communities(const Matrix& weights) {
  const std::size_t n = weights.rows();
  NeighbourWeights links(n);
  for (std::size_t i = 0; i < n; ++i) {
    for (const Index j : indices_where(as_array(row_of(weights, i)) > 0)) links[i][j] = weights(i, j);
  }
  Partition partition = each_alone(n);
  for (Partition moves; (moves = settled_moves(links)) != each_alone(n);) {
    NeighbourWeights merged(n);
    for (std::size_t i = 0; i < n; ++i) {
      partition[i] = moves[partition[i]];
      for (const auto& [j, weight] : links[i]) merged[moves[i]][moves[j]] += weight;
    }
    links = std::move(merged);
  }
  std::vector<std::size_t> members(n);
  for (const std::size_t community : partition) ++members[community];
  Partition by_size = each_alone(n);
  std::ranges::stable_sort(by_size, std::greater<>(),
                           [&](std::size_t community) { return members[community]; });
  Partition ranks(n);
  for (std::size_t rank = 0; rank < n; ++rank) ranks[by_size[rank]] = rank;
  for (std::size_t& community : partition) community = ranks[community];
  return partition;
}

}  // namespace figlearn
