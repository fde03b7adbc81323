#include "learn/plus/methods.hpp"

#include "learn/plus/learner.hpp"

namespace figlearn {

std::vector<Method> plus_methods() {
  return {{"figlearn-plus",
           "Bayesian graph and filter learning, with a probability for each edge",
           {word_option(
               "weights", {"probability", "real"},
               "what a pair's weight is: its chance of being an edge, or its strength in a weighted graph")},
           [](const Problem& problem, const Parameters& parameters, Monitor& monitor) {
             const bool weighted = parameters.word("weights") == "real";
             return plus::GraphSearch(problem.moments, weighted, problem.claim_memory).fit(monitor).estimate;
           },
           [](std::size_t nodes, const Parameters& parameters) {
             const auto n = static_cast<double>(nodes);
             Cost cost{n * n * (5e-6 + 2e-8 * n), 320 * n * n};
             if (nodes >= plus::fewest_sparse_nodes && parameters.word("weights") != "real")
               cost.shortcut_bytes = 56 * n * n;
             return cost;
           }}};
}

}  // namespace figlearn
