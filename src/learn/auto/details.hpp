#pragma once

#include "graph/edge_details.hpp"
#include "learn/auto/examination.hpp"

namespace figlearn::automatic {

/// An edge's strength is the partial correlation of its two nodes given the others, or that at its lag if it
/// has one and that is greater. Of many other nodes it takes the neighbours first, and then the most alike.
EdgeDetails describe_edges(const Matrix& adjacency, const Examination& examination, bool follows_filter);

/// With no lags, and given only the nodes' other neighbours, which are enough under a filter.
EdgeDetails describe_edges(const Matrix& adjacency, const Matrix& correlation, double rows);

}  // namespace figlearn::automatic
