#include "data/text/sample.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/dates.hpp"
#include "data/text/marked_number.hpp"
#include "data/text/records.hpp"
#include "data/text/shape.hpp"

namespace figlearn::tables {
namespace {

SampleCell sample_cell(std::string_view raw, const std::vector<std::string>& missing) {
  const std::string_view text = trimmed(raw);
  CellKind kind = CellKind::text;
  if (cell_number(text, DecimalMark::point) || cell_number(text, DecimalMark::comma) || is_infinite(text)) {
    kind = CellKind::number;
  } else if (is_missing(text) || std::ranges::count(missing, text) > 0 ||
             std::ranges::count(missing, without_flags(text)) > 0) {
    kind = CellKind::missing;
  } else if (looks_like_time(text)) {
    kind = CellKind::date;
  }
  return {std::string(text), kind};
}

/// "5%" and "$5" are numbers, unless one heads a column of bare numbers.
void unmark_numbers(std::vector<SampleRow>& rows) {
  std::vector<bool> has_numbers;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    has_numbers.resize(std::max(has_numbers.size(), rows[r].cells.size()));
    // A row of names has no bare fraction.
    const bool is_data = std::ranges::any_of(rows[r].cells, has_fraction);
    for (std::size_t i = 0; i < rows[r].cells.size(); ++i) {
      SampleCell& cell = rows[r].cells[i];
      const bool is_heading = !is_data && !has_numbers[i] && r + 1 < rows.size() &&
                              i < rows[r + 1].cells.size() && rows[r + 1].cells[i].is_number();
      if (auto marked = cell.kind == CellKind::text && !is_heading ? marked_number(cell.text) : std::nullopt)
        cell = {std::move(marked->number), CellKind::number};
      if (cell.is_number()) has_numbers[i] = true;
    }
  }
}

struct DecimalEvidence {
  std::size_t for_point = 0;
  std::size_t for_comma = 0;
  std::size_t unmarked = 0;
  /// The first cell, such as 1,234, that can be read in two ways.
  std::string doubtful;
  std::string doubtful_place;
};

DecimalEvidence decimal_evidence(std::span<const SampleRow> rows) {
  DecimalEvidence evidence;
  for (const SampleRow& row : rows) {
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      const SampleCell& cell = row.cells[column];
      if (!cell.is_number()) continue;
      const std::optional<double> with_point = cell_number(cell.text, DecimalMark::point);
      const std::optional<double> with_comma = cell_number(cell.text, DecimalMark::comma);
      if (with_point == with_comma) {
        if (column > 0) ++evidence.unmarked;  // The first column may be an index.
      } else if (!with_point || !with_comma) {
        ++(with_point ? evidence.for_point : evidence.for_comma);
      } else if (evidence.doubtful.empty()) {
        evidence.doubtful = cell.text;
        evidence.doubtful_place = fmt::format("row {}, column {}", row.number, column + 1);
      }
    }
  }
  return evidence;
}

}  // namespace

std::size_t SampleRow::count(CellKind kind) const {
  return static_cast<std::size_t>(std::ranges::count(cells, kind, &SampleCell::kind));
}

std::size_t SampleRow::used_width() const {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].text.empty()) --width;
  return width;
}

Sample take_sample(const InputFile& file, const Dialect& dialect, const std::vector<std::string>& missing) {
  constexpr std::size_t most_rows = 1000;
  constexpr std::size_t most_bytes = 4 << 20;
  constexpr std::size_t fewest_rows = 3;
  Sample sample;
  RecordReader records(file, dialect);
  std::size_t bytes = 0;
  while (sample.rows.size() < (bytes < most_bytes ? most_rows : fewest_rows) && records.next()) {
    SampleRow& row = sample.rows.emplace_back();
    row.number = records.row();
    row.cells.reserve(records.cells().size());
    for (const std::string_view cell : records.cells()) {
      row.cells.push_back(sample_cell(cell, missing));
      bytes += sizeof(SampleCell) + cell.size();
    }
  }
  unmark_numbers(sample.rows);
  for (const std::string& cell : records.leading_comment())
    sample.comment.cells.push_back(sample_cell(cell, {}));
  return sample;
}

DecimalMark find_decimal_mark(const InputFile& file, std::span<const SampleRow> rows, char separator,
                              std::string_view remedy) {
  const DecimalEvidence evidence = decimal_evidence(rows);
  if (evidence.for_comma > evidence.for_point) return DecimalMark::comma;
  if (evidence.for_point > 0) return DecimalMark::point;
  if (evidence.doubtful.empty()) return DecimalMark::unknown;

  // Three decimals on every number is a common format; thousands on every number is not.
  const bool has_comma = evidence.doubtful.find(',') != std::string::npos;
  if (!has_comma && (separator != ';' || evidence.unmarked == 0)) return DecimalMark::unknown;
  if (has_comma && separator == ';' && evidence.unmarked == 0) return DecimalMark::comma;
  file.fail(fmt::format("{}: {} may have decimals or thousands; {}", evidence.doubtful_place,
                        in_quotes(evidence.doubtful), remedy));
}

}  // namespace figlearn::tables
