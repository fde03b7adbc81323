#pragma once

#include "learn/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn::plus {

/// A pair of nodes, the lower first, and its probability of being an edge.
struct Link {
  Index first = 0;
  Index second = 0;
  double weight = 0;
};

/// In the order of graph/pairs.hpp. The pairs that are not listed have the weight 0.
using Links = std::vector<Link>;

/// The place of the pair of i and i + 1.
inline Index first_pair_of(Index i, Index nodes) {
  return i * (2 * nodes - i - 1) / 2;
}

double total_weight(const Links& links);

Array pairs_of_links(const Links& links, Index nodes);

/// A first graph: the pairs in which one node plainly helps to predict the other.
Links predictive_links(const Matrix& covariance, double signals, Monitor& monitor);

}  // namespace figlearn::plus
