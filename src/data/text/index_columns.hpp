#pragma once

#include <string_view>
#include <vector>

namespace figlearn::tables {

/// Tells the columns that count, date or identify the rows from measurements, which may rise too.
class IndexSearch {
 public:
  /// Takes each column's first numbers, and the position of the table's first column.
  IndexSearch(std::vector<std::vector<double>> columns, std::size_t first);

  bool is_index(std::size_t column, std::string_view heading) const;

 private:
  std::vector<std::vector<double>> columns_;
  std::size_t first_;
  /// As in a table of running totals.
  bool most_columns_rise_ = false;
};

}  // namespace figlearn::tables
