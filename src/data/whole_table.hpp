#pragma once

#include "data/limits.hpp"
#include "data/table.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

struct Table {
  TableInfo info;
  /// One observation a row.
  Matrix values;
  std::vector<std::string> labels;
};

/// Reads all that is left into memory. Throws InputError as soon as that is too much.
Table read_table(TableReader& reader, std::size_t most_values = tables::max_values_in_memory);

}  // namespace figlearn
