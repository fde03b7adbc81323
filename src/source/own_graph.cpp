#include "base/errors.hpp"
#include "base/limits.hpp"
#include "data/edge_list.hpp"
#include "source/entries.hpp"
#include "source/simulation.hpp"

namespace figlearn {
namespace {

Contents load_edge_list(const Parameters& parameters, const std::filesystem::path& folder) {
  Contents contents;
  try {
    const EdgeList edges = read_edge_list(folder / parameters.word("file"));
    if (edges.names.size() > max_nodes) {
      contents.sparse_graph = sparse_weights_among(edges, edges.names);
    } else {
      contents.graph = weights_among(edges, edges.names);
    }
  } catch (const InputError& error) {
    throw InputError(std::string("file ") + error.what());
  }
  if (contents.nodes() < 2) throw InputError("file must name at least two nodes");
  return contents;
}

}  // namespace

Source edge_list_source() {
  return {.name = "edge-list",
          .help = "your own graph",
          .options = {text_option("file", std::nullopt, "a table of edges, relative to the spec's folder")},
          .draw =
              [](const Draw& draw) {
                const Contents& own = *draw.contents;
                return own.sparse_graph.nodes > 0 ? simulate_on(own.sparse_graph, draw)
                                                  : simulate_on(own.graph, draw);
              },
          .load = load_edge_list,
          .files =
              [](const Parameters& parameters, const std::filesystem::path& folder) {
                return std::vector{folder / parameters.word("file")};
              }};
}

}  // namespace figlearn
