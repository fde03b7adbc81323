#pragma once

#include "linalg/single.hpp"
#include "model/sparse_model.hpp"

namespace figlearn {

/// What each column of a wide table holds. It is the same on every rank.
struct WideSurvey {
  Columns columns;
  Indices rows_with_values;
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

/// Those rows of this rank's columns, a column in each row of the result: less its node's mean, and over its
/// node's unit. NaN is a gap, and a column that is no node holds 0.
SingleMatrix own_standard_columns(const WideTable& table, const Columns& columns, const Array& units,
                                  const Indices& rows);

}  // namespace figlearn
