#pragma once

#include "data/text/rows.hpp"

namespace figlearn::tables {

/// Of a table with one row for each time and node. Either may take several columns to name.
struct LongColumns {
  std::vector<std::size_t> time;
  std::vector<std::size_t> node;
  std::size_t value = 0;
};

/// Those that the options name, or those of a long table that has no others; none for a wide table.
/// Throws InputError for a long table whose columns leave a choice.
std::optional<LongColumns> find_long_columns(const InputFile& file, const TextRows& rows,
                                             const TableOptions& options,
                                             const std::vector<std::string>& expected);

/// "year+month", as --long takes them.
std::string joined_headings(const TextRows& rows, const std::vector<std::size_t>& columns);

}  // namespace figlearn::tables
