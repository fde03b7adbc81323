#include <algorithm>

#include "base/catalogue.hpp"
#include "base/limits.hpp"
#include "source/entries.hpp"
#include "source/simulation.hpp"

namespace figlearn {
namespace {

const GraphModel& skeleton_model() {
  return find_named(graph_models(), "erdos-renyi", "graph model");
}

TrialInputs simulate_sparse_dag(const Draw& draw) {
  Random random = graph_stream(draw);
  SparseGraph skeleton = draw_sparse_graph(skeleton_model(), draw.parameters, random);
  // Each edge points to the node whose turn comes later.
  const Indices turns = random_order(skeleton.nodes, random);
  return simulate_on(std::move(skeleton), draw, [&](const SparseGraph& weights, Matrix& rows) {
    std::vector<WeightedPair> arcs = weights.pairs;
    std::erase_if(arcs, [](const WeightedPair& arc) { return !arc.is_edge; });
    for (WeightedPair& arc : arcs) {
      if (turns[arc.source] > turns[arc.target]) std::swap(arc.source, arc.target);
    }
    // A node is complete before it acts on any other.
    std::ranges::stable_sort(arcs, {}, [&](const WeightedPair& arc) { return turns[arc.target]; });
    for (auto row : rows.rowwise()) {
      for (const WeightedPair& arc : arcs) row[arc.target] += arc.weight * row[arc.source];
    }
  });
}

TrialInputs simulate_dag(const Draw& draw) {
  if (draw.parameters.integer("nodes") > max_nodes) return simulate_sparse_dag(draw);
  Random random = graph_stream(draw);
  const Matrix skeleton = draw_graph(skeleton_model(), draw.parameters, random);
  // Each edge points from the earlier to the later of its nodes in a random order.
  const Indices order = random_order(skeleton.rows(), random);
  return simulate_on(skeleton, draw, [&](const Matrix& weights) {
    // X = XB + Z, so X = Z (I - B)⁻¹. A unit triangle is read without its diagonal.
    const Matrix minus_b = -weights(order, order);
    Matrix in_order = Matrix::Identity(weights.rows(), weights.rows());
    minus_b.triangularView<Eigen::UnitUpper>().solveInPlace(in_order);
    Matrix transfer(weights.rows(), weights.rows());
    transfer(order, order) = in_order;
    return transfer;
  });
}

}  // namespace

Source dag_source() {
  std::vector<Option> options = skeleton_model().options;
  // Weak enough that the variance does not explode along the paths of a few dozen nodes.
  const Parameters defaults = Parameters().set("p", 0.1).set("weight_min", 0.3).set("weight_max", 0.8);
  for (Option& option : options) {
    if (defaults.has(option.name)) option.fallback = defaults.at(option.name);
  }
  return {.name = "dag",
          .help = "a linear model on a random directed acyclic graph; it takes no filter",
          .options = std::move(options),
          .draw = simulate_dag,
          .signals = Signals::unfiltered,
          .check = [](const Parameters& parameters) { check_graph(skeleton_model(), parameters); },
          .edges = skeleton_model().edges};
}

}  // namespace figlearn
