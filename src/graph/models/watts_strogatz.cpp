// Small worlds (Watts and Strogatz, 1998).
#include <algorithm>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "graph/laplacian.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

Matrix draw_watts_strogatz(const Parameters& parameters, Random& random) {
  const std::size_t nodes = parameters.integer("nodes");
  const std::size_t reach = parameters.integer("degree") / 2;
  const double rewire = parameters.real("rewire");
  Matrix graph = Matrix::Zero(nodes, nodes);
  for (std::size_t step = 1; step <= reach; ++step) {
    for (std::size_t i = 0; i < nodes; ++i) set_edge(graph, i, (i + step) % nodes);
  }
  for (std::size_t step = 1; step <= reach; ++step) {
    for (std::size_t i = 0; i < nodes; ++i) {
      if (random.uniform() >= rewire) continue;
      const auto row = row_of(graph, i);
      const bool has_free_partner = std::count(row.begin(), row.end(), 0.0) > 1;
      if (!has_free_partner) continue;
      std::size_t partner = i;
      while (partner == i || row[partner] != 0) partner = random.below(nodes);
      set_edge(graph, i, (i + step) % nodes, 0);
      set_edge(graph, i, partner);
    }
  }
  return graph;
}

}  // namespace

GraphModel watts_strogatz_model() {
  return {
      "watts-strogatz",
      "a ring lattice with some edges moved",
      {integer_option("degree", 6, {2, max_nodes}, "each node's neighbours on the ring"),
       real_option("rewire", 0.2, probability, "the chance that an edge is moved")},
      draw_watts_strogatz,
      [](const Parameters& parameters) {
        if (parameters.integer("degree") % 2 != 0 || parameters.real("degree") >= parameters.real("nodes")) {
          throw InputError("degree must be even and less than nodes, which is " +
                           to_text(parameters.at("nodes")));
        }
      }};
}

}  // namespace figlearn
