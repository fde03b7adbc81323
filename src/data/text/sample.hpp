#pragma once

#include <map>
#include <string>
#include <vector>

#include "data/text/cell.hpp"
#include "data/text/dialect.hpp"

namespace figlearn::tables {

enum class CellKind { missing, number, date, text };

struct SampleCell {
  std::string text;
  /// A number under either decimal mark is a number.
  CellKind kind = CellKind::missing;

  bool is_number() const { return kind == CellKind::number; }
  bool is_words() const { return kind == CellKind::date || kind == CellKind::text; }
  /// Under whichever decimal mark reads it; 0 if neither does.
  double rough_value() const {
    return cell_number(text, DecimalMark::point).value_or(cell_number(text, DecimalMark::comma).value_or(0));
  }
};

struct SampleRow {
  /// In the file, from 1.
  std::size_t number = 0;
  std::vector<SampleCell> cells;
  /// By their columns, the cells such as "5%", of which `cells` has only the number.
  std::map<std::size_t, std::string> marked = {};

  const std::string& as_written(std::size_t column) const;
  std::size_t count(CellKind kind) const;
  /// Up to the last cell that is not empty.
  std::size_t used_width() const;
};

/// The first rows of a text file, from which its layout is told.
struct Sample {
  std::vector<SampleRow> rows;
  /// The last comment above them.
  SampleRow comment;
};

Sample take_sample(const InputFile& file, const Dialect& dialect, const std::vector<std::string>& missing);

/// Follows the numbers that can be read in one way only. If all can be read in two, throws InputError with
/// the `remedy`.
DecimalMark find_decimal_mark(const InputFile& file, std::span<const SampleRow> rows, char separator,
                              std::string_view remedy);

}  // namespace figlearn::tables
