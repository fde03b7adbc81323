#pragma once

#include <vector>

#include "linalg/distributed/layout.hpp"

namespace figlearn {

/// The correlations within a neighbourhood and its node. The node comes last.
constexpr Index count_correlations(Index neighbours) {
  return neighbours * (neighbours + 1) / 2;
}

/// What a sparse model fills gaps from. A node, in units of its own deviation, is a sum of factors and a
/// remainder. The remainder is known by its correlations with those of a few neighbours.
struct SparseImputer {
  static constexpr Index most_neighbours = 32;

  /// Of each node, in standard units.
  Array deviations;
  /// A row for each node, and a column for each factor, whose variance is 1.
  Matrix loadings;
  /// The deviation of each node's remainder.
  Array remainders;
  /// Each node's count of neighbours, and all of those, node after node.
  std::vector<Node> sizes = {};
  std::vector<Node> neighbours = {};
  /// For each node in turn, the part below the diagonal, row by row.
  std::vector<float> correlations = {};
  /// The factor on the deviations that makes their 95% intervals hold, where such shares of a row are known.
  Array known_shares = {};
  Array spreads = {};

  /// These are empty unless the rows followed one another. Each remainder, and then each factor, is an
  /// autoregression, and the innovations from the row before have correlations of their own.
  Array autocorrelations = {};
  /// A row for each of the same, with its partial autocorrelations from the lag 2 on. Empty if all are 0.
  Matrix later_partials = {};
  std::vector<float> innovation_correlations = {};
  Array series_spreads = {};

  bool is_series() const { return autocorrelations.size() > 0; }
};

}  // namespace figlearn
