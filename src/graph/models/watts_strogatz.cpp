// Small worlds (Watts and Strogatz, 1998).
#include <algorithm>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

void draw_watts_strogatz(const Parameters& parameters, Random& random, const EdgeSink& link) {
  const std::size_t nodes = parameters.integer("nodes");
  const std::size_t reach = parameters.integer("degree") / 2;
  const double rewire = parameters.real("rewire");
  // Each list ascends.
  std::vector<std::vector<std::size_t>> neighbours(nodes);
  const auto toggle = [&](std::size_t i, std::size_t j) {
    for (const auto& [node, other] : {std::pair(i, j), std::pair(j, i)}) {
      std::vector<std::size_t>& list = neighbours[node];
      const auto place = std::ranges::lower_bound(list, other);
      place != list.end() && *place == other ? list.erase(place) : list.insert(place, other);
    }
  };
  for (std::size_t step = 1; step <= reach; ++step) {
    for (std::size_t i = 0; i < nodes; ++i) toggle(i, (i + step) % nodes);
  }
  for (std::size_t step = 1; step <= reach; ++step) {
    for (std::size_t i = 0; i < nodes; ++i) {
      if (random.uniform() >= rewire || neighbours[i].size() == nodes - 1) continue;
      std::size_t partner = i;
      while (partner == i || std::ranges::binary_search(neighbours[i], partner))
        partner = random.below(nodes);
      toggle(i, (i + step) % nodes);
      toggle(i, partner);
    }
  }
  for (std::size_t i = 0; i < nodes; ++i) {
    for (const std::size_t j : neighbours[i]) {
      if (i < j) link(i, j);
    }
  }
}

}  // namespace

GraphModel watts_strogatz_model() {
  return {
      "watts-strogatz",
      "a ring lattice with some edges moved",
      {integer_option("degree", 6, {2, max_nodes}, "each node's neighbours on the ring"),
       real_option("rewire", 0.2, probability, "the chance that an edge is moved")},
      draw_watts_strogatz,
      [](const Parameters& parameters) { return parameters.real("nodes") * parameters.real("degree") / 2; },
      "degree",
      [](const Parameters& parameters) {
        if (parameters.integer("degree") % 2 != 0 || parameters.real("degree") >= parameters.real("nodes")) {
          throw InputError("degree must be even and less than nodes, which is " +
                           to_text(parameters.at("nodes")));
        }
      }};
}

}  // namespace figlearn
