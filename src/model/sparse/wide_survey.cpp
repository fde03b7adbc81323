#include "model/sparse/wide_survey.hpp"

#include <map>

#include "linalg/parallel.hpp"
#include "table/column_brief.hpp"

namespace figlearn {
namespace {

/// Of this rank's columns. `rows` gets those that have a value on any rank.
Survey survey_own_columns(const WideTable& table, Indices& rows, Monitor& monitor) {
  const Layout& layout = table.layout;
  Survey survey{std::vector<ColumnSummary>(layout.count())};
  Array has_value = Array::Zero(table.rows);
  for (Index tile = layout.first_tile(); tile < layout.end_tile(); ++tile) {
    const Index start = layout.tile_start(tile) - layout.first();
    monitor.step(static_cast<double>(start) / layout.count());
    const Matrix values = table.tile(tile);
    for (Index t = 0; t < values.rows(); ++t) {
      for (Index j = 0; j < values.cols(); ++j) {
        if (is_gap(values(t, j))) continue;
        survey.columns[start + j].add(values(t, j));
        has_value[t] = 1;
      }
    }
  }
  ExactSums sums(table.rows);
  sums.add(has_value);
  rows = indices_where(sums.total(layout.ranks()) > 0);
  survey.rows = rows.size();
  return survey;
}

ColumnValues gather_values(const Ranks& ranks, const ColumnValues& own) {
  const Index most = ranks.greatest(own.levels.cols());
  Matrix levels = Matrix::Constant(own.levels.rows(), most, gap_value);
  levels.leftCols(own.levels.cols()) = own.levels;
  const Array all = ranks.gather(Array(as_array(values_of(levels))));
  return {ranks.gather(own.counts), Eigen::Map<const Matrix>(all.data(), all.size() / most, most),
          ranks.gather(own.is_whole)};
}

}  // namespace

WideTable without_cells(const WideTable& table, const std::vector<RowCell>& cells) {
  std::multimap<Index, RowCell> by_tile;
  for (const RowCell& cell : cells) by_tile.emplace(cell.node / Layout::tile_size, cell);
  WideTable result = table;
  result.tile = [&table, by_tile](Index tile) {
    Matrix values = table.tile(tile);
    for (auto [cell, end] = by_tile.equal_range(tile); cell != end; ++cell)
      values(cell->second.row, cell->second.node % Layout::tile_size) = gap_value;
    return values;
  };
  return result;
}

WideSurvey survey_wide_table(const WideTable& table, const std::string& name,
                             const std::vector<std::string>& names, Scaling scaling, Monitor& monitor) {
  const Ranks& ranks = table.layout.ranks();
  Indices rows;
  const Survey own = survey_own_columns(table, rows, monitor);
  std::vector<ColumnBrief> briefs;
  std::ranges::transform(own.columns, std::back_inserter(briefs),
                         [&](const ColumnSummary& column) { return brief_of(column, own.rows); });
  briefs = ranks.gather(std::move(briefs));
  const Bounds bounds = plain_bounds(own.columns);
  WideSurvey survey{choose_columns(name, names, own.rows, briefs, scaling),
                    std::move(rows),
                    {},
                    {ranks.gather(bounds.lowest), ranks.gather(bounds.highest)},
                    gather_values(ranks, column_values(own.columns)),
                    {}};
  const Columns& columns = survey.columns;
  require_a_pair(name, columns);
  Array variances(columns.nodes.size());
  std::ranges::transform(columns.nodes, variances.data(), [&](Index j) { return briefs[j].variance; });
  survey.deviations = variances.sqrt() / columns.scale;
  survey.remarks.gaps =
      static_cast<std::size_t>((1.0 * own.rows - survey.values.counts(columns.nodes)).sum());
  for (const Index i : indices_where(are_in_other_units(variances))) {
    if (scaling == Scaling::automatic) survey.remarks.rescaled.push_back(names[columns.nodes[i]]);
  }
  for (Index j = 0; j < std::ssize(names); ++j) {
    if (survey.values.counts[j] > 0 && is_gap(briefs[j].mean))
      survey.remarks.nearly_empty.push_back(names[j]);
  }
  return survey;
}

SingleMatrix own_standard_columns(const WideTable& table, const Columns& columns, const Array& units,
                                  const Indices& rows) {
  const Layout& layout = table.layout;
  SingleMatrix values = SingleMatrix::Zero(layout.count(), std::ssize(rows));
  in_parallel(layout.end_tile() - layout.first_tile(), [&](Index k) {
    const Matrix tile = table.tile(layout.first_tile() + k);
    const Index start = layout.tile_start(layout.first_tile() + k);
    const Index first = std::ranges::lower_bound(columns.nodes, start) - columns.nodes.begin();
    const Index end = std::ranges::lower_bound(columns.nodes, start + tile.cols()) - columns.nodes.begin();
    for (Index t = 0; t < values.cols(); ++t) {
      for (Index i = first; i < end; ++i) {
        const Index j = columns.nodes[i];
        values(j - layout.first(), t) =
            static_cast<float>((tile(rows[t], j - start) - columns.mean[i]) / units[i]);
      }
    }
  });
  return values;
}

}  // namespace figlearn
