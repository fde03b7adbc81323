// Graphs that join near points of the plane.
#include <cmath>

#include "base/limits.hpp"
#include "graph/laplacian.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

Matrix draw_geometric(const Parameters& parameters, Random& random) {
  const std::size_t nodes = parameters.integer("nodes");
  const double radius = parameters.real("radius");
  Matrix points(nodes, 2);
  for (double& coordinate : values_of(points)) coordinate = random.uniform();
  Matrix graph = Matrix::Zero(nodes, nodes);
  for (std::size_t i = 0; i < nodes; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if ((points.row(i) - points.row(j)).squaredNorm() <= radius * radius) set_edge(graph, i, j);
    }
  }
  return graph;
}

Matrix draw_grid(const Parameters& parameters, Random& /*random*/) {
  const std::size_t nodes = parameters.integer("nodes");
  std::size_t columns = parameters.integer("columns");
  if (columns == 0) columns = static_cast<std::size_t>(std::ceil(std::sqrt(nodes)));
  Matrix graph = Matrix::Zero(nodes, nodes);
  for (std::size_t i = 0; i < nodes; ++i) {
    if (i % columns != 0) set_edge(graph, i, i - 1);
    if (i >= columns) set_edge(graph, i, i - columns);
  }
  return graph;
}

}  // namespace

GraphModel geometric_model() {
  return {"geometric",
          "random points of the unit square, joined where near",
          {real_option("radius", 0.25, positive, "the longest edge")},
          draw_geometric};
}

GraphModel grid_model() {
  return {"grid",
          "a square lattice, filled row by row",
          {integer_option("columns", 0, {0, max_nodes}, "the nodes in a row; 0 makes the grid square")},
          draw_grid};
}

}  // namespace figlearn
