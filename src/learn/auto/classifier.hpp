#pragma once

#include "learn/auto/features.hpp"

namespace figlearn::automatic {

// Small neural networks that were fitted to simulated tables of many kinds, with and without a graph. Their
// answers are thus posteriors, under a prior in which no one model is right.

/// Each pair's probability of being an edge.
Array edge_probabilities(const Features& features);
/// On the sparse path, whose features are others.
Array wide_edge_log_odds(const Features& features);

/// The probabilities that a table has each of these.
struct TableKind {
  /// No two of its nodes are linked.
  double no_graph = 0;
  /// Some hidden cause acts on most of its nodes.
  double common_cause = 0;
  /// Its rows nearly repeat one another, and the copies do not stand together.
  double near_copies = 0;
};

TableKind table_kind(const Features& features);

/// That the signals, in their own units and signs, follow a filter on a graph.
double filter_probability(const Features& features, const Vector& of_filter);

}  // namespace figlearn::automatic
