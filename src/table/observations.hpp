#pragma once

#include <string>
#include <vector>

#include "stats/rows.hpp"
#include "table/clock.hpp"

namespace figlearn {

/// Whether a table's rows follow one another in time.
enum class RowOrder { automatic, time, none };

/// Of "auto", "time" or "none". Throws InputError for another.
RowOrder order_named(std::string_view name);

/// A table whose rows are observations. Some may have no value.
struct Observations {
  /// What messages call it.
  std::string name;
  std::vector<std::string> columns;
  RowSource rows;
  /// Optional: the date or label of the row being given, or "".
  std::function<std::string()> label = nullptr;
  /// Of a table without labels.
  series::Direction direction = series::Direction::oldest_first;
  /// The labels' heading calls them times.
  bool is_headed_as_time = false;

  std::string row_label() const { return label ? label() : ""; }
  /// The same table with other values.
  Observations with_rows(RowSource other) const {
    return {name, columns, std::move(other), label, direction, is_headed_as_time};
  }
  /// One pass, with each row's place in the table from 0.
  void for_each_row(const std::function<void(std::span<const double> row, Index place)>& visit) const;
  /// The same table, with each row as `edit` leaves it.
  Observations edited(std::function<void(Array& row, Index place)> edit) const;
};

/// Which of so many rows a sample takes, ascending: all if they are at most `count`, and else a run from the
/// start of each of `runs` equal parts. A run of one row lies at random, so that no period lines up with it.
Indices sample_runs(Index length, Index count, Index runs);

/// The first rows of a table, in memory.
class HeldTable {
 public:
  HeldTable() = default;
  HeldTable(Matrix rows, std::vector<std::string> of_rows)
      : values(std::move(rows)), labels(std::move(of_rows)) {}
  HeldTable(const Observations& table, Index most_rows);

  /// This object must outlive them.
  Observations observations(std::string name = "", std::vector<std::string> columns = {});

  Matrix values;
  std::vector<std::string> labels;

 private:
  Index current_ = 0;
};

/// The table oldest first, in memory that the result owns. A row whose label is no time stays behind the one
/// above it. `places`, unless null, gets each row's place in the table. Throws InputError if it is too long.
Observations sorted_in_time(const Observations& table, const series::Clock& clock, Indices* places = nullptr);

}  // namespace figlearn
