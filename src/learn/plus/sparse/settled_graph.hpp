#pragma once

#include <optional>

#include "base/monitor.hpp"
#include "learn/plus/likelihood.hpp"
#include "linalg/single.hpp"

namespace figlearn::plus {

/// On fewer, the full search takes about a second or less. Budget.
inline constexpr Index fewest_sparse_nodes = 250;

/// A sparse graph that is all but certain, save for the edges of its hubs, and which leaves nothing but
/// sampling noise.
struct SettledGraph {
  Array probabilities;
  /// The weights that the filter was fitted to.
  Array weights;
  /// These two are in the signals' units.
  FilterValues filter;
  double constant_variance = 0;
  /// h(L) and its inverse square, for the signals divided by `gain`.
  SingleMatrix filter_matrix;
  SingleMatrix precision;
  double gain = 1;
};

/// A shortcut for many nodes, which works on the few pairs that could be edges. It gives nothing unless its
/// result passes every check. `search_models` is its plain twin, and takes over then.
std::optional<SettledGraph> settle_graph(const Matrix& covariance, double signals, Monitor& monitor);

}  // namespace figlearn::plus
