#pragma once

#include "data/text/rows.hpp"

namespace figlearn::tables {

/// Columns that might together name the nodes of a long table.
struct NodeCandidate {
  std::vector<std::size_t> columns;
  /// False for numbers, which may be measurements.
  bool is_label = false;
};

/// If the times of a table repeat as a rule, the columns of the first candidate that takes each of a few
/// values once at each time; else none. It reads on past the sample where a table may be sorted by node.
std::vector<std::size_t> what_tells_repeats_apart(const InputFile& file, const TextRows& rows,
                                                  const std::vector<std::size_t>& time,
                                                  std::vector<NodeCandidate> candidates);

}  // namespace figlearn::tables
