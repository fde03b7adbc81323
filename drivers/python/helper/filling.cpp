#include <fmt/format.h>

#include "conversion.hpp"
#include "functions.hpp"
#include "table/table_source.hpp"
#include "tasks/imputing.hpp"

namespace figlearn::python {
namespace {

/// Laid out as the table is, whatever the order of the model's columns.
struct FilledTable {
  Matrix values;
  Matrix deviations;
  std::size_t left_empty = 0;
};

FilledTable fill_rows(Filling& filling, const Columns& columns, const InMemoryTable& table,
                      const TableOptions& options, bool wants_deviations) {
  const auto places = open_in_memory(table, options, columns.names)->places();
  const auto height = static_cast<Index>(table.rows());
  const Index width = std::ssize(places);
  FilledTable filled{Eigen::Map<const Matrix>(table.values.data(), height, width),
                     Matrix::Constant(wants_deviations ? height : 0, width, gap_value)};
  filling.fill_rows(wants_deviations, [&](Index i, const FilledRow& row) {
    for (Index j = 0; j < width; ++j) {
      const auto place = places[j];
      if (!place) continue;
      filled.values(i, j) = values_of(row.values)[*place];
      if (is_gap(filled.values(i, j))) ++filled.left_empty;
      if (wants_deviations) filled.deviations(i, j) = values_of(row.deviations)[*place];
    }
  });
  return filled;
}

std::vector<std::string> notes_on(const FillPlan& plan, const TableInfo& table) {
  std::vector<std::string> notes = plan.notes;
  notes.insert(notes.end(), table.notes.begin(), table.notes.end());
  for (const LeftOutColumn& column : table.left_out)
    notes.push_back(fmt::format("kept as it was: {} ({})", column.name, column.reason));
  return notes;
}

}  // namespace

Json impute_table(Exchange& exchange) {
  ModelFile file = read_model_file(exchange.bytes(exchange.argument(0)));
  const Columns& columns = file.columns();
  const InMemoryTable table = table_from(exchange, exchange.argument(1));
  const TableOptions options = table_options_from(exchange, exchange.argument(1));
  const Json& request = exchange.argument(2);
  use_threads_of(request);

  std::optional<OutputFile> record_output;
  if (const std::string& path = exchange.bytes(request.at("record")); !path.empty())
    record_output.emplace(path, request.at("force").get<bool>() ? Overwrite::allow : Overwrite::refuse);
  std::optional<InMemoryTable> truth;
  if (!request.at("truth").is_null()) truth = table_from(exchange, request.at("truth"));

  TableSource source(table, options, columns.names);
  PythonMonitor monitor(exchange);
  monitor.begin("reading");
  ImputeRequest wishes{request.at("estimator"), request.at("order"), request.at("seed")};
  if (!request.at("max_gap").is_null()) wishes.max_gap = request.at("max_gap").get<std::size_t>();
  wishes.is_discrete = request.at("discrete");
  wishes.groups = request.at("groups").get<std::vector<std::string>>();
  Filling filling(file, source.observations(monitor), wishes,
                  truth ? open_in_memory(*truth, options, columns.names) : nullptr);
  const FillPlan& plan = filling.plan();
  monitor.begin("filling");
  FilledTable filled = fill_rows(filling, columns, table, options, request.at("deviations"));
  filling.describe(file);
  if (record_output) write_model_file(file, *record_output);

  std::vector<std::string> warnings = plan.notes;
  if (file.groups()) warnings.pop_back();  // It only counts the groups.
  if (const std::string outliers = filling.about_outliers(); !outliers.empty()) warnings.push_back(outliers);
  if (filled.left_empty > 0) warnings.push_back(filling.about_gaps_left(filled.left_empty));
  Json fields;
  fields["values"] = exchange.attach(std::move(filled.values));
  fields["deviations"] = exchange.attach(std::move(filled.deviations));
  fields["estimator"] = plan.name();
  fields["notes"] = notes_on(plan, source.info());
  fields["warnings"] = warnings;
  fields["error"] = nullptr;
  for (const EstimatorError& error : file.fills.errors)
    fields["error"] = Json::array({error.mean, error.deviation, error.coverage});
  return fields;
}

}  // namespace figlearn::python
