#pragma once

#include <chrono>

#include "base/limits.hpp"
#include "base/monitor.hpp"
#include "data/in_memory_table.hpp"
#include "exchange.hpp"
#include "graph/changes.hpp"
#include "table/study.hpp"
#include "tasks/facts.hpp"

namespace figlearn::python {

/// It refers to the bytes of the call.
InMemoryTable table_from(const Exchange& exchange, const Json& fields);
TableOptions table_options_from(const Exchange& exchange, const Json& fields);

/// Of the fields `tables`, each of which has a `group_name`, and `group`, `condition` and `covariates`. A
/// column is its name and its cells.
Study study_from(const Exchange& exchange, const Json& fields, std::size_t most_nodes = max_nodes);

Json facts_to_python(const Facts& facts);

/// Those that the request names, or else the environment.
void use_threads_of(const Json& request);

/// `places` gives the number by which Python knows each node.
Json changes_to_python(const std::vector<GraphChange>& changes, const Indices& places);

/// Tells Python the stage and the share of it that is done, at the start of each and ten times a second.
class PythonMonitor : public StageMonitor {
 public:
  explicit PythonMonitor(Exchange& exchange) : exchange_(exchange) {}

  void begin(const std::string& stage) override;
  void step(double fraction) override;

 private:
  void report(double fraction);

  Exchange& exchange_;
  std::string stage_;
  std::chrono::steady_clock::time_point next_report_;
};

}  // namespace figlearn::python
