#include "learn/registry.hpp"

#include "base/catalogue.hpp"
#include "learn/auto/method.hpp"
#include "learn/baselines/methods.hpp"
#include "learn/figlearn/methods.hpp"
#include "learn/plus/methods.hpp"

namespace figlearn {

const std::vector<Method>& methods() {
  static const std::vector<Method> all = [] {
    std::vector<Method> joined;
    for (const auto& family :
         {figlearn_methods(), std::vector{auto_method()}, plus_methods(), baseline_methods()}) {
      joined.insert(joined.end(), family.begin(), family.end());
    }
    return joined;
  }();
  return all;
}

const Method& find_method(std::string_view name) {
  return find_named(methods(), name, "method");
}

Estimate run_method(const Method& method, const Problem& problem, const Parameters& parameters,
                    Monitor& monitor) {
  Problem visible = problem;
  if (method.told != Told::filter) visible.filter = nullptr;
  if (method.told != Told::graph) visible.graph = nullptr;
  if (method.reads == Reads::moments) visible.rows = nullptr;
  if (method.reads != Reads::moments && visible.rows == nullptr) {
    throw std::logic_error(method.name + " reads the rows, and was given only their moments");
  }
  if (method.told == Told::filter && visible.filter == nullptr) {
    throw InputError(method.name + " has to be told the filter");
  }
  if (method.told == Told::graph && visible.graph == nullptr) {
    throw InputError(method.name + " has to be told the graph");
  }
  if (visible.filter != nullptr && method.accepts != nullptr && !method.accepts(*visible.filter)) {
    throw InputError(method.name + " cannot use the filter " + visible.filter->kind->name);
  }
  if (!problem.moments.covariance.allFinite()) {
    throw std::runtime_error("the signals' covariance holds NaN or infinity");
  }
  Estimate estimate = method.fit(visible, parameters, monitor);
  const Index nodes = visible.rows != nullptr ? visible.rows->cols() : problem.moments.nodes();
  for (const Matrix* graph : {&estimate.weights, &estimate.adjacency}) {
    if (graph->rows() == nodes && graph->cols() == nodes) continue;
    throw std::runtime_error(method.name + " returned a graph of another size");
  }
  if (!estimate.weights.allFinite()) throw std::runtime_error("the weights hold NaN or infinity");
  if (problem.edge_rule != nullptr && !method.examines_rows) {
    follow_rule(*problem.edge_rule, problem.moments.covariance, problem.moments.count,
                gives_probabilities(parameters), estimate);
  }
  if (estimate.details && !method.examines_rows)
    estimate.details->strength.array() *= estimate.adjacency.array();
  return estimate;
}

Estimate run_method(std::string_view name, const Problem& problem, const std::vector<std::string>& settings) {
  const Method& method = find_method(name);
  Monitor silent;
  return run_method(method, problem, parse_settings(method.options, settings), silent);
}

}  // namespace figlearn
