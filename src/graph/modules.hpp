#pragma once

#include "graph/communities.hpp"
#include "graph/sparse_graph.hpp"

namespace figlearn {

/// The communities of greatest modularity, as Louvain's method finds them (Blondel et al., 2008), however
/// many those are. It reads the weights above the diagonal, which are not negative. The largest community is
/// number 0, and nothing is drawn at random.
Partition modular_communities(const Matrix& weights);
/// By the sizes of the edges' strengths.
Partition modular_communities(const SparseGraph& graph);

/// The same communities, numbered from 0 by falling size.
Partition numbered_by_size(Partition partition);

}  // namespace figlearn
