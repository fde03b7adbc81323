#include "graph/models/model.hpp"

#include "base/catalogue.hpp"
#include "base/limits.hpp"
#include "graph/laplacian.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

GraphModel with_common_options(GraphModel model) {
  model.options.insert(model.options.begin(),
                       integer_option("nodes", 30, {2, max_nodes}, "the number of nodes"));
  model.options.push_back(real_option("weight_min", 1, positive, "the least weight of an edge"));
  model.options.push_back(real_option("weight_max", 1, positive, "the greatest weight of an edge"));
  return model;
}

}  // namespace

const std::vector<GraphModel>& graph_models() {
  static const std::vector<GraphModel> models{
      with_common_options(block_model()),          with_common_options(erdos_renyi_model()),
      with_common_options(bipartite_model()),      with_common_options(barabasi_albert_model()),
      with_common_options(watts_strogatz_model()), with_common_options(geometric_model()),
      with_common_options(grid_model()),
  };
  return models;
}

void check_graph(const GraphModel& model, const Parameters& parameters) {
  if (model.check != nullptr) model.check(parameters);
  if (parameters.real("weight_min") > parameters.real("weight_max")) {
    throw InputError("weight_min must be at most weight_max, which is " +
                     to_text(parameters.at("weight_max")));
  }
}

Matrix draw_graph(const GraphModel& model, const Parameters& parameters, Random& random) {
  Matrix graph = model.draw(parameters, random);
  const double least = parameters.real("weight_min");
  const double spread = parameters.real("weight_max") - least;
  for (Index i = 0; i < graph.rows(); ++i) {
    for (Index j = 0; j < i; ++j) {
      if (graph(i, j) != 0) set_edge(graph, i, j, least + spread * random.uniform());
    }
  }
  return graph;
}

Matrix draw_graph(std::string_view model, const std::vector<std::string>& settings, Random& random) {
  const GraphModel& found = find_named(graph_models(), model, "graph model");
  const Parameters parameters = parse_settings(found.options, settings);
  check_graph(found, parameters);
  return draw_graph(found, parameters, random);
}

}  // namespace figlearn
