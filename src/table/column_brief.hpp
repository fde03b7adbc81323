#pragma once

#include "table/columns.hpp"

namespace figlearn {

/// As much of a column's summary as decides whether it is a node. Ranks can send it to one another.
struct ColumnBrief {
  /// A gap if the column is empty or nearly so.
  double mean = gap_value;
  /// A gap unless it varies.
  double variance = gap_value;
  bool varies = false;
};

/// `rows` counts the table's rows that have a value.
ColumnBrief brief_of(const ColumnSummary& column, std::size_t rows);

/// As the function of this name in columns.hpp.
Columns choose_columns(const std::string& table, const std::vector<std::string>& names, std::size_t rows,
                       const std::vector<ColumnBrief>& briefs, Scaling scaling);

}  // namespace figlearn
