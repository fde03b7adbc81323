#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/selected_table.hpp"

namespace figlearn {

/// A table that a caller holds. NaN is a gap.
struct InMemoryTable {
  /// What messages call it, and what kind of thing it is.
  std::string name;
  std::string format;
  std::size_t columns = 0;
  /// Row by row.
  std::span<const double> values;
  /// Each is empty, or has a distinct name for every column, or a date or label for every row.
  std::vector<std::string> names = {};
  std::vector<std::string> labels = {};
  Coordinates coordinates = {};
  /// What the labels would stand under in a file.
  std::string label_heading = "time";

  std::size_t rows() const { return columns == 0 ? 0 : values.size() / columns; }
};

/// Like `open_table_for`, with the same checks. The table must outlive the reader.
std::unique_ptr<tables::SelectedTable> open_in_memory(const InMemoryTable& table, const TableOptions& options,
                                                      const std::vector<std::string>& nodes = {});

/// The named columns that a reader of text would leave out, for seeming to count, date or identify the rows.
std::vector<std::string> columns_like_an_index(const InMemoryTable& table);

}  // namespace figlearn
