// Graphs that join near points of the plane.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/limits.hpp"
#include "graph/laplacian.hpp"
#include "graph/models/models.hpp"
#include "linalg/functions.hpp"

namespace figlearn {
namespace {

void draw_geometric(const Parameters& parameters, Random& random, const EdgeSink& link) {
  const std::size_t nodes = parameters.integer("nodes");
  const double radius = parameters.real("radius");
  Matrix points(nodes, 2);
  for (double& coordinate : values_of(points)) coordinate = random.uniform();
  // From left to right, so that a point meets only those in a strip beside it.
  Indices order(nodes);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index i) { return points(i, 0); });
  points = Matrix(points(order, Eigen::indexing::all));
  for (std::size_t i = 0; i < nodes; ++i) {
    for (std::size_t j = i + 1; j < nodes && squared(points(j, 0) - points(i, 0)) <= radius * radius; ++j) {
      if ((points.row(i) - points.row(j)).squaredNorm() <= radius * radius) link(order[i], order[j]);
    }
  }
}

/// The chance that two points of the unit square lie within r is πr² - 8r³/3 + r⁴/2, up to r = 1.
double geometric_edges(const Parameters& parameters) {
  const double r = std::min(parameters.real("radius"), 1.0);
  return count_pairs(parameters.integer("nodes")) * r * r * (std::numbers::pi - 8 * r / 3 + r * r / 2);
}

void draw_grid(const Parameters& parameters, Random& /*random*/, const EdgeSink& link) {
  const std::size_t nodes = parameters.integer("nodes");
  std::size_t columns = parameters.integer("columns");
  if (columns == 0) columns = static_cast<std::size_t>(std::ceil(std::sqrt(nodes)));
  for (std::size_t i = 0; i < nodes; ++i) {
    if (i % columns != 0) link(i, i - 1);
    if (i >= columns) link(i, i - columns);
  }
}

}  // namespace

GraphModel geometric_model() {
  return {"geometric",
          "random points of the unit square, joined where near",
          {real_option("radius", 0.25, positive, "the longest edge")},
          draw_geometric,
          geometric_edges,
          "radius"};
}

GraphModel grid_model() {
  return {
      "grid",
      "a square lattice, filled row by row",
      {integer_option("columns", 0, {0, max_sparse_nodes}, "the nodes in a row; 0 makes the grid square")},
      draw_grid,
      [](const Parameters& parameters) { return 2 * parameters.real("nodes"); },
      "nodes"};
}

}  // namespace figlearn
