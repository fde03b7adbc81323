#pragma once

#include "table/columns.hpp"
#include "table/spread_table.hpp"

namespace figlearn {

/// Called on the first rank with the count of rows that are held, as that grows. It may throw.
using RoomCheck = std::function<void(Index rows)>;

/// Which of a table's rows the sparse path learns from. It is the same on every rank.
struct ChosenRows {
  /// Oldest first: each one's slot, and its place in the user's table from 0.
  Indices slots;
  Indices places;
  /// As in `WideTable`.
  Indices run_starts;
};

/// What the first rank alone knows of the whole table.
struct WideReading {
  /// Those that have a value.
  std::size_t rows = 0;
  /// The columns that vary, and their gaps in those rows.
  Index nodes = 0;
  std::size_t gaps = 0;
  series::Clock clock = {};
  std::vector<std::string> warnings = {};
  /// Only some of the rows are learned from.
  bool is_sampled = false;
};

/// From the survey of a table. Throws InputError if there is too little to learn from.
WideReading reading_of(const Observations& table, const Survey& survey, RowOrder order);

/// Goes over the table once, and spreads a sample of its rows. All ranks call it, and only the first gives
/// the table. Throws InputError on all.
std::pair<ChosenRows, WideReading> read_wide_table(const Observations* table, RowOrder order,
                                                   const RoomCheck& check_room, SpreadTable& spread);

}  // namespace figlearn
