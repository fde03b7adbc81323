#include "table/summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "stats/covariance.hpp"
#include "table/swamping.hpp"
#include "table/warnings.hpp"

namespace figlearn {
namespace {

/// The nodes' values in their own units. `chosen` counts only the rows that have a value.
RowSample take_rows(const Observations& table, const Columns& columns, const Indices& chosen) {
  RowSample sample{Matrix(chosen.size(), columns.nodes.size()), {}};
  auto next = chosen.begin();
  Index seen = 0;
  table.for_each_row([&](std::span<const double> row, Index place) {
    if (next == chosen.end() || std::ranges::all_of(row, is_gap) || seen++ != *next) return;
    ++next;
    const auto kept = row_of(sample.rows, std::ssize(sample.places));
    std::ranges::transform(columns.nodes, kept.begin(), [&](Index j) { return row[j]; });
    if (!std::ranges::all_of(kept, is_gap)) sample.places.push_back(place);
  });
  sample.rows.conservativeResize(std::ssize(sample.places), sample.rows.cols());
  return sample;
}

/// Of the nodes in standard units, from those of all the columns.
Moments standard_moments(const Columns& columns, const Moments& moments) {
  const Matrix covariance = gathered(moments.covariance, columns.nodes, columns.nodes);
  return {moments.count, columns.standardised(values_of(moments.mean)),
          by_rows(covariance.array() / outer_view(columns.scale))};
}

/// Estimates the moments across the gaps, and moves the nodes' origins to the means that come with them.
void complete_moments(const Observations& table, bool has_every_row, TableSummary& summary,
                      StageMonitor& monitor) {
  monitor.begin("estimating the covariance across the gaps");
  Moments& moments = summary.moments = moments_with_gaps(summary.sample.rows, summary.variances, monitor);
  const RowSource standard = [&](const RowSink& sink) {
    table.rows([&](std::span<const double> row) {
      const Array values = summary.columns.standardised(row);
      sink(values_of(values));
    });
  };
  // The sample's estimate is already close, so two iterations over all the rows finish it.
  for (int pass = 1; pass <= 2 && !has_every_row; ++pass) {
    monitor.begin(fmt::format("refining it on all the rows, pass {} of 2", pass));
    moments = refine_moments(standard, summary.rows, moments, summary.variances);
  }
  summary.columns.mean += summary.columns.scale * moments.mean.array();
  summary.sample.rows.rowwise() -= moments.mean.transpose();
  moments.mean.setZero();
}

}  // namespace

std::size_t sample_capacity(std::size_t columns) {
  return std::max((std::size_t{1} << 20) / std::max<std::size_t>(columns, 16), 4 * columns);
}

TableSummary summarise_table(const Observations& table, const Survey& survey, Scaling scaling,
                             StageMonitor& monitor) {
  TableSummary summary;
  const Columns& columns = summary.columns = choose_columns(table, survey, scaling);
  const std::size_t capacity = sample_capacity(table.columns.size());
  const bool has_every_row = survey.rows <= capacity;
  Matrix& sample =
      (summary.sample = take_rows(table, columns, sample_runs(survey.rows, capacity, capacity))).rows;
  refuse_swamped_columns(table, survey, columns.nodes, sample);
  if (sample.rows() < Index{fewest_training_rows})
    throw InputError(table.name + ": too few of its rows have a value in a column that varies");
  sample = columns.standardised(std::move(sample));

  const Array variances = node_variances(columns, survey);
  summary.variances = variances / columns.scale.square();
  summary.bounds = plain_bounds(survey.columns);
  summary.extremes = extremes_of(survey.columns);
  summary.values = column_values(survey.columns);
  summary.clock = survey.clock;
  summary.length = survey.length;
  summary.rows = survey.rows;
  for (const Index j : columns.nodes) summary.remarks.gaps += survey.rows - survey.columns[j].count();
  for (const Index i : indices_where(are_in_other_units(variances))) {
    if (scaling == Scaling::automatic) summary.remarks.rescaled.push_back(columns.names[columns.nodes[i]]);
  }
  for (std::size_t j = 0; j < columns.names.size(); ++j) {
    if (survey.columns[j].is_nearly_empty(survey.rows))
      summary.remarks.nearly_empty.push_back(columns.names[j]);
  }
  if (survey.moments) {
    summary.moments = standard_moments(columns, *survey.moments);
    return summary;
  }
  summary.warnings = warnings_about_gaps(columns, survey, has_every_row ? &sample : nullptr);
  complete_moments(table, has_every_row, summary, monitor);
  return summary;
}

RowSample sample_in_order(const Observations& table, const TableSummary& summary, Index count) {
  constexpr Index runs = 16;
  count = std::min<Index>(count, summary.rows);
  // The rows, and the copy that a fold of the cross-validation takes.
  const double bytes = 2.0 * sizeof(double) * count * summary.moments.nodes();
  if (bytes > memory_limit()) {
    throw InputError(
        fmt::format("{}: this method reads all {} rows, which need about {} of memory, and there are {}",
                    table.name, count, format_bytes(bytes), format_bytes(memory_limit())));
  }
  RowSample sample = take_rows(table, summary.columns, sample_runs(summary.rows, count, runs));
  sample.rows = summary.columns.standardised(std::move(sample.rows));
  return sample;
}

}  // namespace figlearn
