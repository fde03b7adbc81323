#pragma once

#include "data/table.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

struct Table {
  TableInfo info;
  /// One observation a row.
  Matrix values;
  std::vector<std::string> labels;
};

/// Reads all that is left into memory.
Table read_table(TableReader& reader);
Table read_table(const std::filesystem::path& path, const TableOptions& options = {});

}  // namespace figlearn
