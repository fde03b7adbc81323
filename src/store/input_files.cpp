#include "store/input_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "base/hash.hpp"
#include "base/progress.hpp"
#include "data/csv_text.hpp"
#include "data/edges/formats.hpp"
#include "data/plain_matrix.hpp"
#include "model/changes/listing.hpp"
#include "source/breaks.hpp"
#include "source/rewiring.hpp"
#include "sweep/columns.hpp"
#include "sweep/method_input.hpp"

namespace figlearn {
namespace {

/// Like a trial's id, but blind to the method.
std::string problem_name(const Plan& plan, const Trial& trial) {
  std::uint64_t hash = 0;
  for (const Axis axis : {graph_axis, filter_axis, signals_axis})
    hash = combine(hash, plan.choice(trial, axis).key);
  return format_id(combine(hash, trial.repeat));
}

/// A graph that is too large for a matrix is written as a list, in Matrix Market's format.
std::string graph_file_name(const Plan& plan, const Trial& trial, const std::string& format) {
  return problem_name(plan, trial) + "-graph." +
         (is_past_dense_limit(plan.choice(trial, graph_axis)) ? "mtx" : format);
}

void write_sparse_graph(const SparseGraph& graph, const std::vector<std::string>& names, OutputFile& file) {
  tables::Edges edges;
  for (const WeightedPair& pair : graph.pairs)
    edges.push_back(
        {static_cast<std::size_t>(pair.source), static_cast<std::size_t>(pair.target), pair.weight});
  tables::write_matrix_market(file, names, edges);
}

void write_npy_matrix(const Matrix& matrix, OutputFile& file) {
  // The magic, version 1.0, and the 118 bytes of text that bring the data to offset 128.
  using namespace std::string_view_literals;
  file.write("\x93NUMPY\x01\x00\x76\x00"sv);
  const std::string text = fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {}), }}",
                                       matrix.rows(), matrix.cols());
  file.write(fmt::format("{:<117}\n", text));
  file.write({reinterpret_cast<const char*>(matrix.data()), values_of(matrix).size_bytes()});
}

std::string index_cell(const std::optional<Value>& value) {
  if (!value) return "";
  return std::holds_alternative<double>(*value) ? to_text(*value) : csv_text(to_text(*value));
}

void write_index(const Plan& plan, Schedule schedule, const std::string& format, OutputFile& index) {
  std::vector<ParameterColumn> columns = parameter_columns(plan);
  // Scripts count on the places of the columns that every spec has had.
  const std::vector<Option> breaks = break_options();
  std::stable_partition(columns.begin(), columns.end(), [&](const ParameterColumn& column) {
    return !column.name.starts_with("dataset") && std::ranges::count(breaks, column.name, &Option::name) == 0;
  });
  const std::vector<Option> rewirings = rewiring_options();
  std::stable_partition(columns.begin(), columns.end(), [&](const ParameterColumn& column) {
    return std::ranges::count(rewirings, column.name, &Option::name) == 0;
  });
  index.write("id,graph_file,signals_file,repeat");
  for (const ParameterColumn& column : columns) index.write("," + column.name);
  while (const auto next = schedule.next()) {
    if (!next->in_shard) continue;
    index.write(fmt::format("\n{},{},{}-signals.{},{}", format_id(next->id),
                            graph_file_name(plan, next->trial, format), problem_name(plan, next->trial),
                            format, next->trial.repeat));
    for (const ParameterColumn& column : columns)
      index.write(fmt::format(",{}", index_cell(column.at(next->trial))));
  }
  index.write("\n");
  index.commit();
}

}  // namespace

InputFiles write_input_files(Spec& spec, const Schedule& schedule, const std::filesystem::path& folder,
                             const std::string& format, Overwrite overwrite) {
  const Plan& plan = spec.plan;
  InputFiles count;
  // In the order of the schedule, which reads each data set once.
  std::vector<std::pair<std::string, Trial>> problems;
  std::set<std::string> seen;
  for (Schedule trials = schedule; const auto next = trials.next();) {
    if (!next->in_shard) continue;
    ++count.trials;
    const std::string name = problem_name(plan, next->trial);
    if (seen.insert(name).second) problems.emplace_back(name, next->trial);
  }
  if (count.trials == 0) throw InputError("no trial of the spec is selected");

  std::error_code error;
  std::filesystem::create_directories(follow_links(folder), error);
  if (error)
    throw InputError(fmt::format("{}: cannot make the folder: {}", folder.string(), error.message()));
  refuse_same_files(spec.inputs, {folder / "trials.csv"});
  OutputFile index(folder / "trials.csv", overwrite);
  const auto signals_path = [&](const std::string& name) { return folder / (name + "-signals." + format); };
  const auto changes_path = [&](const std::string& name) { return folder / (name + "-changes.csv"); };
  for (const auto& [name, trial] : problems) {
    for (const auto& path :
         {folder / graph_file_name(plan, trial, format), signals_path(name), changes_path(name)}) {
      if (!std::filesystem::exists(path, error)) continue;
      refuse_same_files(spec.inputs, {path});
      const OutputFile allowed(path, overwrite);
    }
  }

  Progress progress("Generating");
  for (const auto& [name, trial] : problems) {
    const TrialInputs inputs =
        make_inputs(plan, trial, spec.contents.get(plan, plan.choice(trial, graph_axis)).get());
    const std::vector<std::string> nodes =
        inputs.names.empty() ? simulated_names(inputs.signals.cols()) : inputs.names;
    const auto write_matrix = [&](const Matrix& matrix, OutputFile& file) {
      if (format == "npy") return write_npy_matrix(matrix, file);
      write_csv_matrix(nodes, matrix, [&](std::string_view text) { file.write(text); });
    };
    OutputFile graph(folder / graph_file_name(plan, trial, format), overwrite);
    inputs.is_sparse() ? write_sparse_graph(inputs.sparse_graph, nodes, graph)
                       : write_matrix(inputs.graph, graph);
    graph.commit();
    OutputFile signals(signals_path(name), overwrite);
    write_matrix(inputs.signals, signals);
    signals.commit();
    if (!inputs.changes.empty()) {
      OutputFile file(changes_path(name), overwrite);
      write_changes(file, inputs.changes, nodes);
      file.commit();
    }
    progress.show(static_cast<double>(++count.problems) / static_cast<double>(problems.size()));
  }
  write_index(plan, schedule, format, index);
  return count;
}

}  // namespace figlearn
