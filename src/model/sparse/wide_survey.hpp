#pragma once

#include "model/sparse_model.hpp"

namespace figlearn {

/// What each column of a wide table holds. It is the same on every rank.
struct WideSurvey {
  Columns columns;
  /// Those that have a value.
  std::size_t rows = 0;
  /// Of the nodes, in standard units.
  Array deviations;
  Bounds bounds;
  ColumnValues values;
  TableRemarks remarks;
};

/// The table with gaps in those cells. The given one must outlive it.
WideTable without_cells(const WideTable& table, const std::vector<RowCell>& cells);

/// Every rank calls it at once. Throws InputError as `choose_columns` does.
WideSurvey survey_wide_table(const WideTable& table, const std::string& name,
                             const std::vector<std::string>& names, Scaling scaling, Monitor& monitor);

}  // namespace figlearn
