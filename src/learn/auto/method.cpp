#include "learn/auto/method.hpp"

#include <algorithm>

#include "learn/auto/learner.hpp"
#include "learn/plus/methods.hpp"

namespace figlearn {

Method auto_method() {
  const Method plus = plus_methods().front();
  return {
      .name = "auto",
      .help = "finds out what the signals are like, and gives each edge a probability that allows for that",
      .options = plus.options,
      .fit =
          [](const Problem& problem, const Parameters& parameters, Monitor& monitor) {
            return automatic::learn_graph(problem, parameters.word("weights") == "real", monitor);
          },
      .cost =
          [of_plus = plus.cost](std::size_t nodes, const Parameters& parameters) {
            const Cost cost = of_plus(nodes, parameters);
            return Cost{0.01 + 1.5 * cost.seconds, 1.5 * cost.bytes, cost.shortcut_bytes};
          },
      .reads = Reads::rows,
      // 16 MB of values, of which a fit holds about eight copies, or ten rows a node if that is more.
      .most_rows = [](Index nodes) { return std::max((Index{1} << 21) / nodes, 10 * nodes); },
      .filter_method = std::make_shared<Method>(plus),
      .examines_rows = true,
      .revision = 2,
  };
}

}  // namespace figlearn
