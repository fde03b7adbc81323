#include "conversion.hpp"
#include "functions.hpp"
#include "tasks/comparing.hpp"
#include "tasks/learning.hpp"

namespace figlearn::python {

Json strengths_of_groups(Exchange& exchange) {
  const ModelFile file = read_model_file(exchange.bytes(exchange.argument(0)));
  return exchange.attach(strengths_under(file.model, study_from(exchange, exchange.argument(1))));
}

Json compare_tables(Exchange& exchange) {
  const Json& request = exchange.argument(1);
  use_threads_of(request);
  PythonMonitor monitor(exchange);
  const auto [comparison, facts] =
      compare_study(study_from(exchange, exchange.argument(0)),
                    {request.at("permutations"), request.at("seed"), request.at("order")}, monitor);
  const PermutationTests& tests = comparison.tests;
  Matrix columns(tests.p.size(), 3);
  columns << tests.differences.matrix(), tests.p.matrix(), tests.q.matrix();
  Json fields;
  fields["nodes"] = comparison.nodes;
  fields["conditions"] = comparison.conditions;
  fields["order"] = comparison.ranking();
  fields["tests"] = exchange.attach(std::move(columns));
  fields["p"] = tests.p_of_all;
  fields["facts"] = facts_to_python(facts);
  fields["warnings"] = comparison.warnings;
  return fields;
}

}  // namespace figlearn::python
