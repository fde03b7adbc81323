#include <fmt/format.h>

#include "bindings.hpp"
#include "conversion.hpp"
#include "linalg/runtime.hpp"
#include "model/fill_planning.hpp"
#include "tasks/impute_record.hpp"
#include "tasks/table_source.hpp"

namespace figlearn::python {
namespace {

/// Laid out as the table is, whatever the order of the model's columns.
struct FilledTable {
  Matrix values;
  Matrix deviations;
  std::size_t left_empty = 0;
};

FilledTable fill_rows(const Model& model, const FillPlan& plan, const MemoryTable& table,
                      const TableOptions& options, const Observations& rows, bool wants_deviations,
                      ImputeRecord& record) {
  const auto places = open_memory_table(table, options, model.columns.names)->places();
  const auto height = static_cast<Index>(table.rows());
  const Index width = std::ssize(places);
  FilledTable filled{Eigen::Map<const Matrix>(table.values.data(), height, width),
                     Matrix::Constant(wants_deviations ? height : 0, width, gap_value)};
  const auto receive = [&](Index i, const FilledRow& row) {
    record.add(row);
    for (Index j = 0; j < width; ++j) {
      const auto place = places[j];
      if (!place) continue;
      filled.values(i, j) = values_of(row.values)[*place];
      if (is_gap(filled.values(i, j))) ++filled.left_empty;
      if (wants_deviations) filled.deviations(i, j) = values_of(row.deviations)[*place];
    }
  };
  fill_table(model, plan, rows, receive, wants_deviations || plan.timing);
  record.finish();
  return filled;
}

std::vector<std::string> notes_on(const FillPlan& plan, const TableInfo& table) {
  std::vector<std::string> notes = plan.notes;
  notes.insert(notes.end(), table.notes.begin(), table.notes.end());
  for (const LeftOutColumn& column : table.left_out)
    notes.push_back(fmt::format("kept as it was: {} ({})", column.name, column.reason));
  return notes;
}

nb::dict impute_table(const std::filesystem::path& model_path, nb::handle table_fields, nb::handle request,
                      nb::handle report) {
  ModelFile file = read_model_file(model_path);
  const Columns& columns = file.model.columns;
  const MemoryTable table = table_from(table_fields);
  const TableOptions options = table_options_from(table_fields);
  const Estimator estimator = find_estimator(field<std::string>(request, "estimator"));
  const RowOrder order = order_named(field<std::string>(request, "order"));
  const auto seed = field<std::uint64_t>(request, "seed");
  const bool wants_deviations = field<bool>(request, "deviations");
  use_threads(field<std::optional<std::size_t>>(request, "threads").value_or(threads_from_environment()));

  std::optional<OutputFile> record_output;
  if (const auto path = field<std::filesystem::path>(request, "record"); !path.empty())
    record_output.emplace(path, field<bool>(request, "force") ? Overwrite::allow : Overwrite::refuse);
  std::optional<MemoryTable> truth;
  if (const nb::object fields = request["truth"]; !fields.is_none()) truth = table_from(fields);
  ImputeRecord record(columns, truth ? open_memory_table(*truth, options, columns.names) : nullptr);

  TableSource source(table, options, columns.names);
  FillPlan plan;
  const FilledTable filled = without_gil([&] {
    PythonMonitor monitor(report);
    monitor.begin("reading");
    plan = plan_filling(file.model, source.observations(monitor), estimator, order, seed);
    monitor.begin("filling");
    return fill_rows(file.model, plan, table, options, source.observations(monitor), wants_deviations,
                     record);
  });
  record.describe(plan, file);
  if (record_output) write_model_file(file, *record_output);

  std::vector<std::string> warnings = plan.notes;
  if (std::string wild = record.about_wild_values(); !wild.empty()) warnings.push_back(std::move(wild));
  if (filled.left_empty > 0) warnings.push_back(about_gaps_left(filled.left_empty, columns));
  nb::dict fields;
  fields["values"] = to_python(filled.values);
  fields["deviations"] = to_python(filled.deviations);
  fields["estimator"] = plan.name();
  fields["notes"] = to_python(notes_on(plan, source.info()));
  fields["warnings"] = to_python(warnings);
  fields["error"] = nb::none();
  for (const EstimatorError& error : file.errors)
    fields["error"] = nb::make_tuple(error.mean, error.deviation, error.coverage);
  return fields;
}

}  // namespace

void bind_filling(nb::module_& module) {
  module.def("impute", impute_table);
}

}  // namespace figlearn::python
