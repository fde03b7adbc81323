#pragma once

#include <cstdint>

#include "data/long/long_columns.hpp"

namespace figlearn::tables {

/// The cells that name a time or a node.
using KeyCells = std::vector<std::string>;

/// All of a long table, in memory.
struct Pivot {
  struct Entry {
    std::uint32_t time = 0;
    std::uint32_t node = 0;
    double value = 0;
    /// In the file.
    std::size_t row = 0;
  };

  /// In the order of time, if they show one.
  std::vector<KeyCells> times;
  /// Those as labels, with parts joined and a spreadsheet's days spelled out.
  std::vector<std::string> labels;
  bool is_in_time = false;
  /// For the user, if times that lay close together were joined.
  std::string alignment;
  /// As they first appear.
  std::vector<KeyCells> nodes;
  Coordinates coordinates;
  /// Sorted by time and node.
  std::vector<Entry> entries;
};

/// Reads the rows to their end. Throws InputError for two at one time and node, and past the limits.
Pivot read_pivot(const InputFile& file, TextRows& rows, const LongColumns& columns, std::size_t most_nodes);

}  // namespace figlearn::tables
