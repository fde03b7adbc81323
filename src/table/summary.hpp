#pragma once

#include <string>
#include <vector>

#include "base/monitor.hpp"
#include "table/bounds.hpp"
#include "table/column_values.hpp"
#include "table/columns.hpp"

namespace figlearn {

/// Some of a table's rows, in its order. Those in which no node has a value are left out, so neighbours here
/// need not have been neighbours in time.
struct RowSample {
  Matrix rows;
  /// Of each in the table, from 0.
  Indices places;
};

/// What the user is told of a table, beyond what its model keeps.
struct TableRemarks {
  /// Among the nodes' values, in the rows that have any value.
  std::size_t gaps = 0;
  /// The nodes that were given a scale of their own, unasked.
  std::vector<std::string> rescaled;
  /// The columns that count as empty although they have a few values.
  std::vector<std::string> nearly_empty;
  bool was_sorted = false;
};

/// All that learning needs of a table. The moments and the sample are of the nodes, in standard units.
struct TableSummary {
  Columns columns;
  Moments moments;
  RowSample sample;
  /// Of each node's known values.
  Array variances;
  Bounds bounds;
  ColumnValues values;
  /// Of each column's values: the least, and the greatest.
  Bounds extremes;
  series::Clock clock;
  /// All the rows, and those that have a value.
  std::size_t length = 0;
  std::size_t rows = 0;
  TableRemarks remarks;
  std::vector<std::string> warnings;
};

/// The rows that a sample holds: 8 MB of values, or four rows a column if that is more.
std::size_t sample_capacity(std::size_t columns);

/// Goes over the table once more, or three times if it has gaps and is too long for the sample. That is then
/// of scattered rows. Throws InputError if there is too little to learn from.
TableSummary summarise_table(const Observations& table, const Survey& survey, Scaling scaling,
                             StageMonitor& monitor);

/// At most `count` rows, in long runs. Throws InputError if the memory will not hold them.
RowSample sample_in_order(const Observations& table, const TableSummary& summary, Index count);

}  // namespace figlearn
