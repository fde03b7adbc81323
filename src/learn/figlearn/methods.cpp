#include "learn/figlearn/methods.hpp"

#include "learn/figlearn/known.hpp"
#include "learn/figlearn/learner.hpp"

namespace figlearn {
namespace {

template <Told told>
Estimate fit_figlearn(const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  wasserstein::Profile untimed;
  return wasserstein::learn(problem, wasserstein::settings_from(parameters, told), monitor, untimed);
}

/// Roughly, on one core with AVX-512.
template <Told told>
Cost figlearn_cost(std::size_t nodes, const Parameters& parameters) {
  const wasserstein::Settings settings = wasserstein::settings_from(parameters, told);
  const auto n = static_cast<double>(nodes);
  const double exact_solve = 2e-10 * n * n * n + 5e-8 * n * n;
  const double network = static_cast<double>(settings.filter_steps) * (settings.tuned ? 1.5e-6 : 1e-6 * n);
  const double graph = settings.tuned ? 2e-11 * n * n * n + 1.5e-9 * n * n : 2 * exact_solve;
  const double iteration = told == Told::graph ? network : network + graph;
  const auto parameter_count = static_cast<double>(settings.layers * settings.width * settings.width);
  return {2 * exact_solve + static_cast<double>(settings.iterations) * iteration,
          (settings.tuned ? 100 : 150) * n * n + 16 * parameter_count};
}

template <Told told>
Method figlearn_method(std::string name, std::string help) {
  Method method{std::move(name),    std::move(help),     wasserstein::options_for(told),
                fit_figlearn<told>, figlearn_cost<told>, told};
  method.revision = 2;
  if (told == Told::nothing) method.table_revision = 2;
  if (told == Told::filter) {
    method.accepts = wasserstein::is_known_without_graph;
    method.table_settings = {"fit_gain=true"};
  }
  return method;
}

}  // namespace

std::vector<Method> figlearn_methods() {
  return {
      figlearn_method<Told::nothing>("figlearn", "the graph and the filter together (Minder et al., 2020)"),
      figlearn_method<Told::filter>("figlearn-known-filter",
                                    "figlearn told the filter: it fits only the graph"),
      figlearn_method<Told::graph>("figlearn-known-graph",
                                   "figlearn told the graph: it fits only the filter")};
}

}  // namespace figlearn
