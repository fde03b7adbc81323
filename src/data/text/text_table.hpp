#pragma once

#include "data/input_file.hpp"
#include "data/table.hpp"

namespace figlearn::tables {

/// Streams CSV and its relatives. A transposed or long table is held in memory.
std::unique_ptr<TableReader> open_text_table(const InputFile& file, const TableOptions& options,
                                             const std::vector<std::string>& expected);

}  // namespace figlearn::tables
