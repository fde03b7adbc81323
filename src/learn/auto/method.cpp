#include "learn/auto/method.hpp"

#include <algorithm>

#include "base/errors.hpp"
#include "learn/auto/chosen_edges.hpp"
#include "learn/auto/learner.hpp"
#include "learn/auto/sparse/sparse_learner.hpp"
#include "learn/plus/methods.hpp"
#include "stats/lag_screen.hpp"

namespace figlearn {

Method auto_method() {
  const Method plus = plus_methods().front();
  const SparseMethod sparse = automatic::sparse_method();
  std::vector<Option> options = plus.options;
  options.push_back(without_default(
      integer_option("max_lag", 0, {0, longest_lag},
                     "the longest lag to look for, in rows; if left out, as far as the rows allow")));
  options.push_back(without_default(
      word_option("path", {"sparse", "dense"},
                  "whether to hold a matrix of all pairs; if left out, the number of nodes decides")));
  options.push_back(without_default(
      real_option("fdr", 0, {0, 1, true},
                  "the expected share of false edges; if left out, the edges have the best expected F1")));
  return {
      .name = "auto",
      .help = "finds out what the signals are like, and gives each edge a probability that allows for that",
      .options = std::move(options),
      .fit =
          [suits = sparse.suits](const Problem& problem, const Parameters& parameters, Monitor& monitor) {
            automatic::Settings settings{.weighted = parameters.word("weights") == "real"};
            if (parameters.has("max_lag")) settings.max_lag = parameters.integer("max_lag");
            EdgeRule rule = problem.edge_rule != nullptr ? *problem.edge_rule : EdgeRule();
            if (parameters.has("fdr")) rule.fdr = parameters.real("fdr");
            // The sparse path lists too few pairs for most densities.
            const bool is_sparse = suits(problem.rows->cols(), parameters) &&
                                   (!rule.density || asks_for_path(parameters, "sparse"));
            return automatic::explained_under(rule,
                                              is_sparse
                                                  ? automatic::learn_sparsely(problem, parameters, monitor)
                                                  : automatic::learn_graph(problem, settings, monitor),
                                              problem, !settings.weighted);
          },
      .cost =
          [of_plus = plus.cost](std::size_t nodes, const Parameters& parameters) {
            const Cost cost = of_plus(nodes, parameters);
            const double lags = parameters.has("max_lag") ? parameters.real("max_lag") : 0;
            return Cost{0.01 + 1.5 * cost.seconds, 1.5 * cost.bytes + sizeof(float) * lags * nodes * nodes,
                        cost.shortcut_bytes};
          },
      .reads = Reads::rows,
      // 16 MB of values, of which a fit holds about eight copies, or ten rows a node if that is more.
      .most_rows = [](Index nodes) { return std::max((Index{1} << 21) / nodes, 10 * nodes); },
      .filter_method = std::make_shared<Method>(plus),
      .examines_rows = true,
      .revision = 5,
      .check =
          [](const Parameters& parameters) {
            if (parameters.has("fdr") && !gives_probabilities(parameters))
              throw InputError("fdr needs probabilities; leave out that or weights");
            if (asks_for_path(parameters, "sparse") && !gives_probabilities(parameters))
              throw InputError("path is sparse, which gives only probabilities; leave out that or weights");
          },
      .sparse = sparse,
  };
}

}  // namespace figlearn
