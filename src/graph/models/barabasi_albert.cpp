// Preferential attachment (Barabási and Albert, 1999), grown from a star.
#include "base/errors.hpp"
#include "base/limits.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

void draw_barabasi_albert(const Parameters& parameters, Random& random, const EdgeSink& sink) {
  const std::size_t nodes = parameters.integer("nodes");
  const std::size_t links = parameters.integer("links");
  std::vector<std::size_t> latest_partner(nodes);
  // A node stands here once for each of its edges, so a uniform pick goes by degree.
  std::vector<std::size_t> ends;
  const auto link = [&](std::size_t i, std::size_t j) {
    sink(i, j);
    latest_partner[j] = i;
    ends.insert(ends.end(), {i, j});
  };
  for (std::size_t leaf = 1; leaf <= links; ++leaf) link(0, leaf);
  for (std::size_t node = links + 1; node < nodes; ++node) {
    const std::size_t earlier = ends.size();
    while (ends.size() < earlier + 2 * links) {
      const std::size_t target = ends[random.below(earlier)];
      if (latest_partner[target] != node) link(node, target);
    }
  }
}

}  // namespace

GraphModel barabasi_albert_model() {
  return {"barabasi-albert",
          "preferential attachment, which makes hubs",
          {integer_option("links", 2, {1, max_nodes}, "the edges that each new node brings")},
          draw_barabasi_albert,
          [](const Parameters& parameters) {
            return parameters.real("links") * (parameters.real("nodes") - parameters.real("links"));
          },
          "links",
          [](const Parameters& parameters) {
            if (parameters.real("links") >= parameters.real("nodes")) {
              throw InputError("links must be less than nodes, which is " + to_text(parameters.at("nodes")));
            }
          }};
}

}  // namespace figlearn
