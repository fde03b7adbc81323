#pragma once

#include "graph/models/model.hpp"
#include "source/source.hpp"

namespace figlearn {

Source random_graph_source(const GraphModel& model);
Source edge_list_source();
Source dag_source();
Source generator_source();
Source dataset_source();

}  // namespace figlearn
