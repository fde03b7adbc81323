#include "graph/modules.hpp"

#include <algorithm>
#include <numeric>

namespace figlearn {
namespace {

Partition each_alone(std::size_t count) {
  Partition partition(count);
  std::iota(partition.begin(), partition.end(), 0);
  return partition;
}

/// The same communities, numbered from 0 by falling size.
Partition numbered_by_size(Partition partition) {
  std::vector<std::size_t> members(partition.size());
  for (const std::size_t community : partition) ++members[community];
  Partition by_size = each_alone(partition.size());
  std::ranges::stable_sort(by_size, std::greater<>(),
                           [&](std::size_t community) { return members[community]; });
  Partition ranks(partition.size());
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) ranks[by_size[rank]] = rank;
  for (std::size_t& community : partition) community = ranks[community];
  return partition;
}

/// Moves one node at a time to the community where it adds the most, until none moves. That comes about only
/// if the links are symmetric, since each move then raises the modularity.
Partition settled_moves(const Matrix& links) {
  const Index n = links.rows();
  const Array degrees = links.rowwise().sum();
  const double total = degrees.sum();
  Array sizes = degrees;
  Array pulls(n);
  Partition partition = each_alone(n);
  for (bool has_moved = total > 0; has_moved;) {
    has_moved = false;
    for (Index i = 0; i < n; ++i) {
      pulls.setZero();
      for (Index j = 0; j < n; ++j) pulls[partition[j]] += j == i ? 0 : links(i, j);
      std::size_t& own = partition[i];
      sizes[own] -= degrees[i];
      const double share = degrees[i] / total;
      double best = pulls[own] - sizes[own] * share;
      for (Index community = 0; community < n; ++community) {
        const double gain = pulls[community] - sizes[community] * share;
        if (pulls[community] > 0 && gain > best + 1e-12 * total)
          std::tie(best, own, has_moved) = std::tuple(gain, community, true);
      }
      sizes[own] += degrees[i];
    }
  }
  return numbered_by_size(partition);
}

}  // namespace

Partition modular_communities(Matrix weights) {
  for (Index i = 0; i < weights.rows(); ++i) weights.row(i).head(i) = weights.col(i).head(i).transpose();
  Partition partition = each_alone(weights.rows());
  for (Partition moves; (moves = settled_moves(weights)) != each_alone(weights.rows());) {
    for (std::size_t& community : partition) community = moves[community];
    const Index count = *std::ranges::max_element(moves) + 1;
    Matrix merged = Matrix::Zero(count, count);
    for (Index i = 0; i < weights.rows(); ++i) {
      for (Index j = 0; j < weights.rows(); ++j) merged(moves[i], moves[j]) += weights(i, j);
    }
    weights = std::move(merged);
  }
  return numbered_by_size(partition);
}

}  // namespace figlearn
