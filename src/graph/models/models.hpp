#pragma once

#include "graph/models/model.hpp"

namespace figlearn {

GraphModel block_model();
GraphModel erdos_renyi_model();
GraphModel bipartite_model();
GraphModel barabasi_albert_model();
GraphModel watts_strogatz_model();
GraphModel geometric_model();
GraphModel grid_model();

/// The block of each node of an `sbm`.
std::vector<std::size_t> sbm_blocks(const Parameters& parameters);

}  // namespace figlearn
