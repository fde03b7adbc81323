#pragma once

#include <string>
#include <vector>

#include "base/parameters.hpp"
#include "linalg/matrix.hpp"
#include "stats/random.hpp"

namespace figlearn {

/// A random graph model. Each has the options `nodes`, `weight_min` and `weight_max` beside its own.
struct GraphModel {
  std::string name;
  std::string help;
  std::vector<Option> options;
  /// The 0/1 adjacency.
  Matrix (*draw)(const Parameters& parameters, Random& random) = nullptr;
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

/// `draw_graph("sbm", {"nodes=30", "p_in=0.3"}, random)`
Matrix draw_graph(std::string_view model, const std::vector<std::string>& settings, Random& random);

}  // namespace figlearn
