#pragma once

#include "table/survey.hpp"

namespace figlearn {

/// What is known of each column's values, beyond their moments and bounds.
struct ColumnValues {
  Array counts;
  /// A row for each column: its few distinct values, and then gaps. All are gaps if it has many.
  Matrix levels;
  /// 1 where all are whole numbers.
  Array is_whole;

  /// The nearest value of the kind that the column has.
  double nearest(Index column, double value) const;
};

ColumnValues column_values(const std::vector<ColumnSummary>& summaries);

}  // namespace figlearn
