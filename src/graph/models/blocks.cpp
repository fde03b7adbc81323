// Models whose edges are independent, with a chance set by the blocks of their ends (Holland et al., 1983).
#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "graph/laplacian.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

/// The block of each node. Each block takes its share of the nodes, to the nearest node.
std::vector<std::size_t> assign_blocks(std::size_t nodes, const std::vector<double>& shares) {
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  std::vector<std::size_t> blocks;
  double reached = 0;
  for (std::size_t block = 0; block < shares.size(); ++block) {
    reached += shares[block];
    const auto end = static_cast<std::size_t>(std::round(static_cast<double>(nodes) * reached / total));
    if (end <= blocks.size()) {
      throw InputError(fmt::format("nodes = {} leaves one of the {} blocks empty", nodes, shares.size()));
    }
    blocks.resize(end, block);
  }
  return blocks;
}

Matrix draw_blocks(const std::vector<std::size_t>& blocks, double p_in, double p_out, Random& random) {
  Matrix graph = Matrix::Zero(blocks.size(), blocks.size());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    for (std::size_t j = i + 1; j < blocks.size(); ++j) {
      if (random.uniform() < (blocks[i] == blocks[j] ? p_in : p_out)) set_edge(graph, i, j);
    }
  }
  return graph;
}

/// One size stands for every block.
void derive_from_sizes(Parameters& given) {
  if (!given.has("sizes")) return;
  const std::vector<double> sizes = given.numbers("sizes");
  const auto listed = static_cast<double>(sizes.size());
  if (!given.has("blocks")) given.set("blocks", listed);
  const double blocks = given.real("blocks");
  if (listed > 1 && blocks != listed) {
    throw InputError(fmt::format("blocks = {} disagrees with the {} sizes; leave it out", blocks, listed));
  }
  if (!given.has("nodes"))
    given.set("nodes", std::accumulate(sizes.begin(), sizes.end(), 0.0) * blocks / listed);
}

}  // namespace

std::vector<std::size_t> sbm_blocks(const Parameters& parameters) {
  const std::vector<double>& sizes = parameters.numbers("sizes");
  return assign_blocks(parameters.integer("nodes"),
                       sizes.size() > 1 ? sizes : std::vector<double>(parameters.integer("blocks"), 1));
}

GraphModel block_model() {
  return {"sbm",
          "the stochastic block model",
          {integer_option("blocks", 2, {1, max_nodes}, "the number of blocks"),
           numbers_option("sizes", {1}, {0, max_nodes, true}, "the blocks' sizes, scaled to add up to nodes"),
           real_option("p_in", 0.3, probability, "the chance of an edge within a block"),
           real_option("p_out", 0.1, probability, "the chance of an edge between blocks")},
          [](const Parameters& parameters, Random& random) {
            return draw_blocks(sbm_blocks(parameters), parameters.real("p_in"), parameters.real("p_out"),
                               random);
          },
          [](const Parameters& parameters) { sbm_blocks(parameters); },
          derive_from_sizes};
}

GraphModel erdos_renyi_model() {
  return {"erdos-renyi",
          "every pair is an edge with one chance",
          {real_option("p", 0.15, probability, "the chance of an edge")},
          [](const Parameters& parameters, Random& random) {
            return draw_blocks(assign_blocks(parameters.integer("nodes"), {1}), parameters.real("p"), 0,
                               random);
          }};
}

GraphModel bipartite_model() {
  return {"bipartite",
          "two halves, with edges only between them",
          {real_option("p", 0.3, probability, "the chance of an edge between the halves")},
          [](const Parameters& parameters, Random& random) {
            return draw_blocks(assign_blocks(parameters.integer("nodes"), {1, 1}), 0, parameters.real("p"),
                               random);
          }};
}

}  // namespace figlearn
