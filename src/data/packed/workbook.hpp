#pragma once

#include "data/packed/zip_archive.hpp"

namespace figlearn::tables {

bool is_workbook(const ZipArchive& archive);

/// A sheet of an .xlsx file (ECMA-376, part 1, chapter 18) as CSV, with each cell in its row and column.
/// An empty `sheet` asks for the only one that shows a table.
InputFile sheet_as_csv(const ZipArchive& archive, const std::string& sheet);

}  // namespace figlearn::tables
