#include "graph/models/model.hpp"

#include <fmt/format.h>

#include "base/catalogue.hpp"
#include "base/limits.hpp"
#include "graph/laplacian.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

GraphModel with_common_options(GraphModel model) {
  model.options.insert(model.options.begin(),
                       integer_option("nodes", 30, {2, max_sparse_nodes}, "the number of nodes"));
  model.options.push_back(real_option("weight_min", 1, positive, "the least weight of an edge"));
  model.options.push_back(real_option("weight_max", 1, positive, "the greatest weight of an edge"));
  return model;
}

void check_large_graph(const GraphModel& model, const Parameters& parameters) {
  const double nodes = parameters.real("nodes");
  if (const double edges = model.edges(parameters); edges > max_sparse_edges) {
    throw InputError(fmt::format(
        "nodes = {:.0f} would have about {:.0f} edges, and past {} nodes the limit is {:.0f}; lower {} until "
        "the mean degree, now {:.0f}, is at most {:.0f}",
        nodes, edges, max_nodes, max_sparse_edges, model.density_options, 2 * edges / nodes,
        std::floor(2 * max_sparse_edges / nodes)));
  }
  for (const char* name : {"weight_min", "weight_max"}) {
    if (!std::isnormal(static_cast<float>(parameters.real(name))))
      throw InputError(fmt::format("{} must lie between 1e-37 and 1e38 past {} nodes", name, max_nodes));
  }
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
  if (parameters.integer("nodes") > max_nodes) check_large_graph(model, parameters);
}

Matrix draw_graph(const GraphModel& model, const Parameters& parameters, Random& random) {
  Matrix graph = Matrix::Zero(parameters.integer("nodes"), parameters.integer("nodes"));
  model.draw(parameters, random, [&](Index i, Index j) { set_edge(graph, i, j); });
  const double least = parameters.real("weight_min");
  const double spread = parameters.real("weight_max") - least;
  for (Index i = 0; i < graph.rows(); ++i) {
    for (Index j = 0; j < i; ++j) {
      if (graph(i, j) != 0) set_edge(graph, i, j, least + spread * random.uniform());
    }
  }
  return graph;
}

SparseGraph draw_sparse_graph(const GraphModel& model, const Parameters& parameters, Random& random) {
  SparseGraph graph{static_cast<Index>(parameters.integer("nodes"))};
  model.draw(parameters, random, [&](std::size_t i, std::size_t j) {
    graph.pairs.push_back({static_cast<Node>(std::min(i, j)), static_cast<Node>(std::max(i, j))});
  });
  const double least = parameters.real("weight_min");
  const double spread = parameters.real("weight_max") - least;
  std::ranges::sort(graph.pairs, {},
                    [](const WeightedPair& pair) { return std::pair(pair.target, pair.source); });
  for (WeightedPair& pair : graph.pairs) pair.weight = static_cast<float>(least + spread * random.uniform());
  std::ranges::stable_sort(graph.pairs, {}, &WeightedPair::source);
  return graph;
}

Matrix draw_graph(std::string_view model, const std::vector<std::string>& settings, Random& random) {
  const GraphModel& found = find_named(graph_models(), model, "graph model");
  const Parameters parameters = parse_settings(found.options, settings);
  check_graph(found, parameters);
  return draw_graph(found, parameters, random);
}

}  // namespace figlearn
