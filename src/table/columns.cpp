#include "table/columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "table/column_brief.hpp"

namespace figlearn {
namespace {

/// Standard deviations this many times above or below the median are taken to be in other units.
constexpr double widest_ratio = 20;

Array choose_scales(const Array& variances, Scaling scaling) {
  if (scaling == Scaling::columns) return variances.sqrt();
  Flags stands_alone = are_in_other_units(variances);
  if (scaling == Scaling::common) stands_alone = false;
  const double shared_variance = variances(indices_where(!stands_alone)).mean();
  return stands_alone.select(variances, shared_variance).sqrt();
}

}  // namespace

std::vector<std::string> Columns::node_names() const {
  std::vector<std::string> result;
  result.reserve(nodes.size());
  for (const Index column : nodes) result.push_back(names[column]);
  return result;
}

std::vector<std::string> Columns::empty_names() const {
  std::vector<std::string> result;
  for (Index j = 0; j < constants.size(); ++j) {
    if (is_gap(constants[j]) && !std::binary_search(nodes.begin(), nodes.end(), j))
      result.push_back(names[j]);
  }
  return result;
}

std::vector<std::string> Columns::constant_names() const {
  std::vector<std::string> result;
  for (Index j = 0; j < constants.size(); ++j) {
    if (!is_gap(constants[j])) result.push_back(names[j]);
  }
  return result;
}

Matrix Columns::among_columns(const Matrix& graph) const {
  Matrix result = Matrix::Zero(std::ssize(names), std::ssize(names));
  result(nodes, nodes) = graph;
  return result;
}

Matrix Columns::standardised(Matrix rows) const {
  for (Index t = 0; t < rows.rows(); ++t)
    as_array(row_of(rows, t)) = (as_array(row_of(rows, t)) - mean) / scale;
  return rows;
}

std::string list_names(const std::vector<std::string>& names) {
  constexpr std::size_t most = 40;
  if (names.size() <= most) return join(names);
  return fmt::format("{} and {} more", join({names.begin(), names.begin() + most}), names.size() - most);
}

Scaling scaling_named(std::string_view name) {
  if (name == "auto") return Scaling::automatic;
  if (name == "common") return Scaling::common;
  if (name == "columns") return Scaling::columns;
  throw InputError(fmt::format("the scale must be auto, common or columns, not \"{}\"", name));
}

ColumnBrief brief_of(const ColumnSummary& column, std::size_t rows) {
  if (column.count() == 0 || column.is_nearly_empty(rows)) return {};
  return column.varies() ? ColumnBrief{column.mean(), column.variance(), true} : ColumnBrief{column.first()};
}

Columns choose_columns(const std::string& table, const std::vector<std::string>& names, std::size_t rows,
                       const std::vector<ColumnBrief>& briefs, Scaling scaling) {
  const auto refusal = [&](const std::string& cause) { return InputError(table + ": " + cause); };
  if (rows < fewest_training_rows) {
    throw refusal(fmt::format("learning needs at least {} rows with values, and it has {}",
                              fewest_training_rows, rows));
  }
  Columns columns{names, Array::Constant(std::ssize(names), gap_value), {}, {}, {}};
  Array means = columns.constants;
  Array variances = columns.constants;
  for (std::size_t j = 0; j < briefs.size(); ++j) {
    const ColumnBrief& column = briefs[j];
    if (!column.varies) {
      columns.constants[j] = column.mean;
      continue;
    }
    if (!(column.variance > 1e-280 && column.variance < 1e280))
      throw refusal("column \"" + names[j] + "\": its standard deviation must lie between 1e-140 and 1e140");
    columns.nodes.push_back(j);
    means[j] = column.mean;
    variances[j] = column.variance;
  }
  if (columns.nodes.empty()) require_a_pair(table, columns);
  columns.mean = means(columns.nodes);
  columns.scale = choose_scales(variances(columns.nodes), scaling);
  return columns;
}

Columns choose_columns(const Observations& table, const Survey& survey, Scaling scaling) {
  std::vector<ColumnBrief> briefs;
  std::ranges::transform(survey.columns, std::back_inserter(briefs),
                         [&](const ColumnSummary& column) { return brief_of(column, survey.rows); });
  return choose_columns(table.name, table.columns, survey.rows, briefs, scaling);
}

void require_a_pair(const std::string& table, const Columns& columns) {
  if (columns.nodes.size() >= 2) return;
  throw InputError(fmt::format("{}: a graph needs at least 2 columns whose values vary, and it has {}", table,
                               columns.nodes.size()));
}

Array node_variances(const Columns& columns, const Survey& survey) {
  Array variances(std::ssize(columns.nodes));
  std::ranges::transform(columns.nodes, variances.data(),
                         [&](Index j) { return survey.columns[j].variance(); });
  return variances;
}

Flags are_in_other_units(const Array& variances) {
  Array sorted = variances;
  std::sort(sorted.begin(), sorted.end());
  const Array ratios = (variances / sorted[sorted.size() / 2]).sqrt();
  return ratios > widest_ratio || ratios < 1 / widest_ratio;
}

}  // namespace figlearn
