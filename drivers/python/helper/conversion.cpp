#include "conversion.hpp"

#include <algorithm>

#include "linalg/runtime.hpp"
#include "table/columns.hpp"
#include "table/groups.hpp"

namespace figlearn::python {

InMemoryTable table_from(const Exchange& exchange, const Json& fields) {
  const auto values = exchange.matrix(fields.at("values"));
  InMemoryTable table{fields.at("name"), fields.at("format"), static_cast<std::size_t>(values.cols()),
                      values_of(values)};
  fields.at("names").get_to(table.names);
  fields.at("labels").get_to(table.labels);
  table.label_heading = fields.value("label_heading", "");
  if (const Json& axes = fields.at("axes"); !axes.empty()) {
    table.coordinates = {{axes.at(0).get<std::string>(), axes.at(1).get<std::string>()},
                         fields.at("x").get<std::vector<double>>(),
                         fields.at("y").get<std::vector<double>>()};
  }
  return table;
}

TableOptions table_options_from(const Exchange& exchange, const Json& fields) {
  TableOptions options;
  fields.at("missing").get_to(options.missing);
  options.coordinates = exchange.bytes(fields.at("coordinates_file"));
  return options;
}

Study study_from(const Exchange& exchange, const Json& fields, std::size_t most_nodes) {
  const auto column_from = [](const Json& column) {
    return DesignColumn{column.at(0), column.at(1).get<std::vector<std::string>>()};
  };
  Study study;
  study.group = column_from(fields.at("group"));
  study.condition = column_from(fields.at("condition"));
  for (const Json& column : fields.at("covariates")) study.covariates.push_back(column_from(column));
  TableOptions options;
  for (const Json& part : fields.at("tables")) {
    const InMemoryTable table = table_from(exchange, part);
    options = table_options_from(exchange, part);
    options.keeps_empty_rows = true;
    options.most_nodes = most_nodes;
    add_table(study, *open_in_memory(table, options), part.at("group_name"));
  }
  settle_design(study, options.missing);
  if (!study.has_groups()) return study;
  std::vector<std::string> counters;
  for (const Index j : indices_where(find_counters(study))) counters.push_back(study.info.nodes[j]);
  if (!counters.empty()) {
    study.warnings.push_back("These columns only count a group's rows, and are nodes unless you drop them: " +
                             list_names(counters) + ".");
  }
  return study;
}

Json facts_to_python(const Facts& facts) {
  Json lines = Json::array();
  for (const auto& [heading, text] : facts) lines.push_back(Json::array({heading, text}));
  return lines;
}

void use_threads_of(const Json& request) {
  const Json& threads = request.at("threads");
  use_threads(threads.is_null() ? threads_from_environment() : threads.get<std::size_t>());
}

Json changes_to_python(const std::vector<GraphChange>& changes, const Indices& places) {
  const auto placed = [&](std::vector<NodePair> pairs) {
    for (NodePair& pair : pairs) pair = {places.at(pair.first), places.at(pair.second)};
    return pairs;
  };
  Json list = Json::array();
  for (const GraphChange& change : changes) {
    list.push_back(Json::array({change.row, change.lowest_row, change.highest_row, placed(change.appeared),
                                placed(change.vanished)}));
  }
  return list;
}

void PythonMonitor::begin(const std::string& stage) {
  stage_ = stage;
  report(0);
}

void PythonMonitor::step(double fraction) {
  if (!stage_.empty() && std::chrono::steady_clock::now() >= next_report_) report(fraction);
}

void PythonMonitor::report(double fraction) {
  next_report_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
  exchange_.answer("progress", Json::array({stage_, std::clamp(fraction, 0.0, 1.0)}));
}

}  // namespace figlearn::python
