#pragma once

#include "data/text/sample.hpp"

namespace figlearn::tables {

/// What the bulk of the rows look like.
struct Shape {
  std::size_t width = 0;
  std::size_t used_width = 0;
  std::vector<bool> numeric;
  std::size_t numeric_columns = 0;
  /// The first column is text or numbers the rows, as the row names are that R writes without a heading.
  bool has_row_names = true;
  /// Most of the first column is so.
  bool starts_with_dates = false;
  bool starts_with_numbers = false;
};

Shape shape_of(const std::vector<SampleRow>& rows);

/// Those that are not empty.
std::size_t distinct_cells(const SampleRow& row);
bool are_distinct_names(const SampleRow& row, std::size_t first, std::size_t end);
bool has_fraction(const SampleCell& cell);

/// The step, if the cells from `first` to `end` are whole numbers that go up or down evenly; else 0.
double even_step(const SampleRow& row, std::size_t first, std::size_t end);
/// Whether they could be years, in order.
bool are_years(const SampleRow& row, std::size_t first, std::size_t end);

/// Of the first row's numbers, the share that are further from those below them than those are spread.
double share_apart(std::span<const SampleRow> rows, std::size_t fewest_below);

}  // namespace figlearn::tables
