#pragma once

#include "data/text/header.hpp"

namespace figlearn::tables {

/// A `blank` column has neither a name nor values, as a separator at the end of each row makes.
enum class ColumnRole { values, labels, blank };

struct TextColumn {
  /// As in the file; may be empty.
  std::string heading;
  /// The heading, or p0, p1, ... for values without one.
  std::string name;
  ColumnRole role = ColumnRole::values;
  /// Why it holds labels.
  std::string reason;
  /// Its cells in the sample are words rather than numbers.
  bool has_words = false;
  bool has_dates = false;
  bool is_nearly_all_dates = false;
  /// It only counts or identifies the rows.
  bool is_index = false;
  /// The user gave it its role.
  bool is_settled = false;
  /// It describes the rows, as their subject does, and so does not tell them apart.
  bool is_design = false;
};

/// Tells values from dates, labels and indices. The `expected` names are values whatever they look like.
/// Names to ignore that are no column's are passed over, since a long table has its nodes' names in its
/// cells.
std::vector<TextColumn> classify_columns(const InputFile& file, const Dialect& dialect, const Header& header,
                                         std::span<const SampleRow> body, DecimalMark mark,
                                         const TableOptions& options,
                                         const std::vector<std::string>& expected);

}  // namespace figlearn::tables
