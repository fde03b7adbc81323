#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/parameters.hpp"
#include "graph/sparse_graph.hpp"
#include "stats/random.hpp"

namespace figlearn {

/// Of a random graph past `max_nodes`, on average.
inline constexpr double max_sparse_edges = 1e7;

/// Hears of each edge once, with its ends in either order.
using EdgeSink = std::function<void(std::size_t i, std::size_t j)>;

/// A random graph model. Each has the options `nodes`, `weight_min` and `weight_max` beside its own.
struct GraphModel {
  std::string name;
  std::string help;
  std::vector<Option> options;
  /// Past `max_nodes`, its time and memory must grow with the edges and not with the pairs.
  void (*draw)(const Parameters& parameters, Random& random, const EdgeSink& link) = nullptr;
  /// About how many edges it draws, and the options that decide that, as a message names them.
  double (*edges)(const Parameters& parameters) = nullptr;
  std::string density_options;
  /// Optional. Throws InputError, starting with an option's name, where the options disagree.
  void (*check)(const Parameters& parameters) = nullptr;
  /// Optional. Adds to the options that the user gave those that follow from them.
  void (*derive)(Parameters& given) = nullptr;
};

const std::vector<GraphModel>& graph_models();

/// Checks the parameters as a whole. Throws InputError with the cause.
void check_graph(const GraphModel& model, const Parameters& parameters);

/// Draws the edges, then for each a weight between `weight_min` and `weight_max`.
Matrix draw_graph(const GraphModel& model, const Parameters& parameters, Random& random);

/// The same graph, with no matrix.
SparseGraph draw_sparse_graph(const GraphModel& model, const Parameters& parameters, Random& random);

/// `draw_graph("sbm", {"nodes=30", "p_in=0.3"}, random)`
Matrix draw_graph(std::string_view model, const std::vector<std::string>& settings, Random& random);

}  // namespace figlearn
