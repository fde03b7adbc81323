// Models whose edges are independent, with a chance set by the blocks of their ends (Holland et al., 1983).
#include <fmt/format.h>

#include <algorithm>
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

/// Links i to each of the nodes first ... end - 1 with that chance.
void link_at_random(std::size_t i, std::size_t first, std::size_t end, double chance, bool skips,
                    Random& random, const EdgeSink& link) {
  for (std::size_t j = first; j < end; ++j) {
    if (skips) {
      // The nodes between two that are linked have a geometric count (Batagelj and Brandes, 2005).
      const double passed = chance > 0 ? std::log1p(-random.uniform()) / std::log1p(-chance) : unbounded;
      if (passed >= static_cast<double>(end - j)) return;
      j += static_cast<std::size_t>(passed);
    }
    if (skips || random.uniform() < chance) link(i, j);
  }
}

std::size_t end_of_block(const std::vector<std::size_t>& blocks, std::size_t node) {
  return std::ranges::upper_bound(blocks, blocks[node]) - blocks.begin();
}

void draw_blocks(const std::vector<std::size_t>& blocks, double p_in, double p_out, Random& random,
                 const EdgeSink& link) {
  // Stored trials rest on one draw for each pair.
  const bool skips = blocks.size() > max_nodes;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const std::size_t end = end_of_block(blocks, i);
    link_at_random(i, i + 1, end, p_in, skips, random, link);
    link_at_random(i, end, blocks.size(), p_out, skips, random, link);
  }
}

double block_model_edges(const Parameters& parameters) {
  const std::vector<std::size_t> blocks = sbm_blocks(parameters);
  Index inner = 0;
  for (std::size_t i = 0; i < blocks.size(); i = end_of_block(blocks, i))
    inner += count_pairs(end_of_block(blocks, i) - i);
  return parameters.real("p_in") * inner + parameters.real("p_out") * (count_pairs(blocks.size()) - inner);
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
          {integer_option("blocks", 2, {1, max_sparse_nodes}, "the number of blocks"),
           numbers_option("sizes", {1}, {0, max_sparse_nodes, true},
                          "the blocks' sizes, scaled to add up to nodes"),
           real_option("p_in", 0.3, probability, "the chance of an edge within a block"),
           real_option("p_out", 0.1, probability, "the chance of an edge between blocks")},
          [](const Parameters& parameters, Random& random, const EdgeSink& link) {
            draw_blocks(sbm_blocks(parameters), parameters.real("p_in"), parameters.real("p_out"), random,
                        link);
          },
          block_model_edges,
          "p_in and p_out",
          [](const Parameters& parameters) { sbm_blocks(parameters); },
          derive_from_sizes};
}

GraphModel erdos_renyi_model() {
  return {"erdos-renyi",
          "every pair is an edge with one chance",
          {real_option("p", 0.15, probability, "the chance of an edge")},
          [](const Parameters& parameters, Random& random, const EdgeSink& link) {
            draw_blocks(assign_blocks(parameters.integer("nodes"), {1}), parameters.real("p"), 0, random,
                        link);
          },
          [](const Parameters& parameters) {
            return parameters.real("p") * count_pairs(parameters.integer("nodes"));
          },
          "p"};
}

GraphModel bipartite_model() {
  return {"bipartite",
          "two halves, with edges only between them",
          {real_option("p", 0.3, probability, "the chance of an edge between the halves")},
          [](const Parameters& parameters, Random& random, const EdgeSink& link) {
            draw_blocks(assign_blocks(parameters.integer("nodes"), {1, 1}), 0, parameters.real("p"), random,
                        link);
          },
          [](const Parameters& parameters) {
            return parameters.real("p") * std::pow(parameters.real("nodes") / 2, 2);
          },
          "p"};
}

}  // namespace figlearn
