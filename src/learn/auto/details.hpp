#pragma once

#include "graph/edge_details.hpp"
#include "stats/granger.hpp"

namespace figlearn::automatic {

/// An edge's strength is the partial correlation of its two nodes given their other neighbours, or that at
/// its lag if it has one and that is greater.
EdgeDetails describe_edges(const Matrix& adjacency, const Matrix& correlation, double rows,
                           const GrangerTests& lags);

/// Of edges that all act at once.
EdgeDetails describe_edges(const Matrix& adjacency, const Matrix& correlation, double rows);

}  // namespace figlearn::automatic
