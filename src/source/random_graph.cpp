#include "base/limits.hpp"
#include "graph/paper_streams.hpp"
#include "source/entries.hpp"
#include "source/simulation.hpp"

namespace figlearn {

Source random_graph_source(const GraphModel& model) {
  const auto simulate = [&model](const Draw& draw) {
    const Parameters& given = draw.parameters;
    if (uses_papers_draws(draw.signals)) {
      return simulate_on(
          paper_graph(given.integer("nodes"), given.real("p_in"), given.real("p_out"), draw.repeat), draw);
    }
    Random random = graph_stream(draw);
    if (given.integer("nodes") > max_nodes) return simulate_on(draw_sparse_graph(model, given, random), draw);
    return simulate_on(draw_graph(model, given, random), draw);
  };
  return {.name = model.name,
          .help = model.help,
          .options = model.options,
          .draw = simulate,
          .check = [&model](const Parameters& parameters) { check_graph(model, parameters); },
          .derive = model.derive,
          .edges = model.edges};
}

}  // namespace figlearn
