#pragma once

#include "graph/models/model.hpp"
#include "source/source.hpp"

namespace figlearn {

Source random_graph_source(const GraphModel& model);
Source edge_list_source();

}  // namespace figlearn
