#pragma once

#include <algorithm>

#include "store/hdf5.hpp"
#include "store/score_columns.hpp"
#include "sweep/columns.hpp"

namespace figlearn {

template <typename Writer>
void write_parameter(const Writer& writer, const ParameterColumn& column) {
  const Axis axis = column.axis;
  if (column.is_text()) {
    std::vector<std::string> texts;
    for (const auto& value : column.values) texts.push_back(value ? to_text(*value) : "");
    writer.texts(column.name,
                 [&](const Row& row) -> std::string_view { return texts[row.trial.choices[axis]]; });
    return;
  }
  std::vector<double> numbers;
  for (const auto& value : column.values) {
    numbers.push_back(value ? std::get<double>(*value) : gap_value);
  }
  const bool is_count = column.name == "nodes" || column.name == "samples" || column.name == "seed";
  writer.numbers(column.name,
                 is_count && !as_array(numbers).hasNaN() ? hdf5::Stored::integer : hdf5::Stored::real, true,
                 [&](const Row& row) { return numbers[row.trial.choices[axis]]; });
}

template <typename Writer>
void write_code(const Writer& writer, const std::string& name, const Plan& plan, Axis axis) {
  std::vector<std::string> versions;
  for (const Choice& choice : plan.axes[axis]) versions.push_back(summary_of(choice.code));
  writer.texts(name, [&](const Row& row) -> std::string_view { return versions[row.trial.choices[axis]]; });
}

/// Hands the writer each column of `/trials`, as a function of the row: `ids()`, `texts(name, get)`, and
/// `numbers(name, stored, is_worth_compressing, get)`.
template <typename Writer>
void write_trial_columns(const Writer& writer, const Results& results) {
  const auto write_scores = [&](const std::vector<ScoreColumn>& columns, bool compress) {
    for (const auto& [name, get] : columns) writer.numbers(name, hdf5::Stored::real, compress, get);
  };
  writer.ids();
  for (const ParameterColumn& column : parameter_columns(results.plan())) write_parameter(writer, column);
  writer.numbers("repeat", hdf5::Stored::integer, true, [](const Row& row) { return row.trial.repeat; });
  writer.texts("status", [](const Row& row) -> std::string_view { return row.failed() ? "failed" : "ok"; });
  writer.texts("error", [&](const Row& row) -> std::string_view { return results.error(row); });
  write_scores(score_columns(score_fields, &Row::scores), false);
  writer.numbers("seconds", hdf5::Stored::real, false, [](const Row& row) { return row.seconds; });
  writer.texts("warnings", [&](const Row& row) -> std::string_view { return results.warnings(row); });
  writer.numbers("expected_precision", hdf5::Stored::real, true,
                 [](const Row& row) { return row.expected_precision; });
  if (std::ranges::any_of(results.rows(), &ChangeScores::exist, &Row::change_scores))
    write_scores(score_columns(change_score_fields, &Row::change_scores), true);
  writer.numbers("peak_megabytes", hdf5::Stored::real, true,
                 [](const Row& row) { return row.peak_megabytes; });
  write_code(writer, "code", results.plan(), method_axis);
  if (std::ranges::any_of(results.plan().axes[graph_axis], is_function))
    write_code(writer, "graph_code", results.plan(), graph_axis);
  write_scores(further_score_columns(results.plan()), false);
}

}  // namespace figlearn
