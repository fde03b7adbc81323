#include "model/preparation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/statistics.hpp"
#include "linalg/parallel.hpp"
#include "model/completion.hpp"
#include "model/data_warnings.hpp"

namespace figlearn {
namespace {

constexpr std::size_t fewest_nodes = 2;

Columns columns_of(const Observations& table, std::size_t rows, std::vector<ColumnSummary> summaries,
                   Scaling scaling) {
  std::ranges::replace_if(
      summaries, [=](const auto& column) { return column.is_nearly_empty(rows); }, ColumnSummary());
  try {
    if (rows < fewest_training_rows) {
      throw InputError(fmt::format("learning needs at least {} rows with values, and it has {}",
                                   fewest_training_rows, rows));
    }
    Columns columns = choose_columns(table.columns, summaries, scaling);
    if (columns.nodes.size() < fewest_nodes) {
      throw InputError(fmt::format("a graph needs at least {} columns whose values vary, and it has {}",
                                   fewest_nodes, columns.nodes.size()));
    }
    return columns;
  } catch (const InputError& error) {
    throw InputError(table.name + ": " + error.what());
  }
}

/// The value of a column that lies so far out that the others are lost in its rounding, or else a gap.
double swamping_value(const Survey& survey, std::size_t column) {
  constexpr double farthest = 1e11;  // in ranges of the rest, which then keep four digits or more
  std::vector<double> values;
  for (std::size_t i = 0; i < survey.sample.size(); ++i) {
    if (!is_gap(survey.sample.row(i)[column])) values.push_back(survey.sample.row(i)[column]);
  }
  if (values.size() < 20) return gap_value;
  const double low = quantile(values, 0.06);
  const double range = quantile(values, 0.94) - low;
  for (const double value : {survey.columns[column].lowest().value, survey.columns[column].highest().value}) {
    if (range != 0 && std::abs(value - low) >= farthest * range) return value;
  }
  return gap_value;
}

/// A fill value such as 1e20 takes the mean with it.
void refuse_swamped_columns(const Observations& table, const Survey& survey) {
  Array values(std::ssize(survey.columns));
  in_parallel(values.size(), [&](Index j) { values[j] = swamping_value(survey, j); });
  const Indices swamped = indices_where(!values.isNaN());
  if (swamped.empty()) return;
  throw InputError(
      fmt::format("{0}: column \"{1}\" holds {2}, beside which its other values are lost in rounding; "
                  "mend that cell, or give --missing={2} if it marks a gap",
                  table.name, table.columns[swamped[0]], values[swamped[0]]));
}

/// Keeps `count` of the source's `length` rows, in standard units, in runs that are spread evenly over it.
/// Those in which no node has a value are left out.
void keep_rows(const RowSource& source, Index length, Index count, PreparedTable& prepared) {
  constexpr Index runs = 16;
  const Index period = (length + runs - 1) / runs;
  const Index run = count < length ? count / runs : period;
  Matrix& rows = prepared.rows = Matrix(count, std::ssize(prepared.columns.nodes));
  Indices& places = prepared.row_places = {};
  Index place = -1;
  Index seen = 0;
  source([&](std::span<const double> row) {
    ++place;
    if (count_values(row) == 0 || seen++ % period >= run || std::ssize(places) == count) return;
    const Array standard = prepared.columns.standardised(row);
    if (standard.isNaN().all()) return;
    rows.row(std::ssize(places)) = standard;
    places.push_back(place);
  });
  rows.conservativeResize(std::ssize(places), rows.cols());
}

void read_rows_in_order(const Observations& table, const Method& method, PreparedTable& prepared,
                        StageMonitor& monitor) {
  const Index nodes = std::ssize(prepared.columns.nodes);
  const Index count =
      std::min<Index>(prepared.length, method.most_rows ? method.most_rows(nodes) : prepared.length);
  // The rows, and the copy that a fold of the cross-validation takes.
  const double bytes = 2.0 * sizeof(double) * count * nodes;
  if (bytes > memory_limit()) {
    throw InputError(
        fmt::format("{}: this method reads all {} rows, which need about {} of memory, and there are {}",
                    table.name, count, format_bytes(bytes), format_bytes(memory_limit())));
  }
  monitor.begin("reading " + table.name + " again");
  keep_rows(table.rows, prepared.length, count, prepared);
}

/// Estimates the moments across the gaps, and moves the nodes' origins to the means that come with them.
void complete_moments(const Observations& table, bool has_every_row, PreparedTable& prepared,
                      StageMonitor& monitor) {
  // No shortcut takes gaps.
  monitor.start_over();
  monitor.begin("estimating the covariance across the gaps");
  Moments& moments = prepared.moments = moments_with_gaps(prepared.rows, prepared.variances, monitor);
  const RowSource standard = [&](const RowSink& sink) {
    table.rows([&](std::span<const double> row) {
      const Array values = prepared.columns.standardised(row);
      sink(values_of(values));
    });
  };
  // The sample's estimate is already close, so two iterations over all the rows finish it.
  for (int pass = 0; pass < 2 && !has_every_row; ++pass) {
    monitor.begin("reading " + table.name + " again");
    moments = refine_moments(standard, prepared.length, moments, prepared.variances);
  }
  prepared.columns.mean += prepared.columns.scale * moments.mean.array();
  prepared.rows.rowwise() -= moments.mean.transpose();
  moments.mean.setZero();
}

}  // namespace

Columns find_nodes(const Observations& table) {
  std::vector<ColumnSummary> summaries(table.columns.size());
  std::size_t rows = 0;
  table.rows([&](std::span<const double> row) {
    rows += count_values(row) > 0 ? 1 : 0;
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (!is_gap(row[j])) summaries[j].add(row[j]);
    }
  });
  return columns_of(table, rows, summaries, Scaling::common);
}

PreparedTable prepare_table(const Observations& table, Scaling scaling, const Method& method,
                            StageMonitor& monitor) {
  monitor.begin("reading " + table.name);
  const Survey survey = survey_rows(table.rows, table.columns.size(), sample_capacity(table.columns.size()));
  const RowSource sample = [&](const RowSink& sink) {
    for (std::size_t i = 0; i < survey.sample.size(); ++i) sink(survey.sample.row(i));
  };
  PreparedTable prepared;
  const Columns& columns = prepared.columns = columns_of(table, survey.rows, survey.columns, scaling);
  refuse_swamped_columns(table, survey);
  prepared.length = survey.rows;
  keep_rows(sample, survey.sample.size(), survey.sample.size(), prepared);
  for (Index& place : prepared.row_places) place = survey.places[place];
  if (prepared.rows.rows() < Index{fewest_training_rows}) {
    throw InputError(table.name + ": too few of its rows have a value in a column that varies");
  }

  const Array variances = node_variances(columns, survey.columns);
  prepared.variances = variances / columns.scale.square();
  for (const Index j : columns.nodes) prepared.gaps += survey.rows - survey.columns[j].count();
  for (const Index i : indices_where(are_in_other_units(variances))) {
    if (scaling == Scaling::automatic) prepared.rescaled.push_back(columns.names[columns.nodes[i]]);
  }
  for (std::size_t j = 0; j < columns.names.size(); ++j) {
    if (survey.columns[j].is_nearly_empty(survey.rows)) prepared.nearly_empty.push_back(columns.names[j]);
  }
  prepared.bounds = plain_bounds(survey.columns);
  prepared.warnings = warnings_about_gaps(columns, survey, prepared.rows);

  const bool has_every_row = survey.sample.holds_every_row();
  if (survey.moments) {
    prepared.moments = standard_moments(columns, *survey.moments);
  } else {
    complete_moments(table, has_every_row, prepared, monitor);
  }
  if (method.reads == Reads::rows && !has_every_row) read_rows_in_order(table, method, prepared, monitor);
  return prepared;
}

}  // namespace figlearn
