#pragma once

#include "data/long/long_columns.hpp"

namespace figlearn::tables {

/// Gives one row for each time. `ignore` may name nodes as well as columns.
std::unique_ptr<TableReader> open_long_table(const InputFile& file, TextRows& rows,
                                             const LongColumns& columns, const TableOptions& options);

}  // namespace figlearn::tables
