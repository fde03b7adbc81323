#include "data/text/sample.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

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

/// What a column holds from its first number on, bare or marked.
struct ColumnMarks {
  std::size_t bare = 0;
  std::size_t marked = 0;
  /// Other text above a number, and below the last one so far.
  std::size_t words = 0;
  std::size_t last_words = 0;
  /// Of the marked numbers that are no limits: their units, or else their letters.
  std::set<std::string> marks;
  bool has_letters = false;
  /// The row of a first number that is marked, where the next is bare.
  std::optional<std::size_t> heading;

  void add(const SampleRow& row, std::size_t place, std::size_t column) {
    const SampleCell& cell = row.cells[column];
    const auto number = cell.kind == CellKind::text ? marked_number(cell.text) : std::nullopt;
    if (!number && !cell.is_number()) {
      if (cell.is_words() && bare + marked > 0) ++last_words;
      return;
    }
    words += std::exchange(last_words, 0);
    if (!number) {
      ++bare;
      return;
    }
    // A row of names has no bare fraction.
    if (bare == 0)
      heading =
          marked == 0 && std::ranges::none_of(row.cells, has_fraction) ? std::optional(place) : std::nullopt;
    ++marked;
    if (number->relation != '=') return;
    marks.emplace(number->unit.empty() ? std::string_view(number->letters) : number->unit);
    has_letters = has_letters || (number->unit.empty() && !number->letters.empty());
  }

  /// Not so "<18" with "18-64", "<=50" with ">50", or "882 us" with "0.001 s". Letters are known to be flags
  /// only if the table has some among bare numbers.
  bool are_numbers(bool has_flags) const {
    if (10 * words > bare + marked) return false;
    return bare > 0 || (!marks.empty() && (marks.size() == 1 || !has_letters || has_flags));
  }
};

/// Whether "5%", "$5" and "<5" are numbers is decided by their column.
void unmark_numbers(std::vector<SampleRow>& rows) {
  std::vector<ColumnMarks> columns;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    columns.resize(std::max(columns.size(), rows[r].cells.size()));
    for (std::size_t i = 0; i < rows[r].cells.size(); ++i) columns[i].add(rows[r], r, i);
  }
  const bool has_flags = std::ranges::any_of(columns, [](const ColumnMarks& column) {
    return column.has_letters && column.bare > 0 && column.marked > (column.heading ? 1U : 0U);
  });
  for (std::size_t r = 0; r < rows.size(); ++r) {
    for (std::size_t i = 0; i < rows[r].cells.size(); ++i) {
      SampleCell& cell = rows[r].cells[i];
      if (cell.kind != CellKind::text || !columns[i].are_numbers(has_flags) ||
          (columns[i].bare > 0 && columns[i].heading == r))
        continue;
      if (auto marked = marked_number(cell.text))
        rows[r].marked[i] = std::exchange(cell, {std::move(marked->number), CellKind::number}).text;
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

const std::string& SampleRow::as_written(std::size_t column) const {
  const auto found = marked.find(column);
  return found == marked.end() ? cells[column].text : found->second;
}

std::size_t SampleRow::count(CellKind kind) const {
  return static_cast<std::size_t>(std::ranges::count(cells, kind, &SampleCell::kind));
}

std::size_t SampleRow::used_width() const {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].text.empty()) --width;
  return width;
}

Sample take_sample(const InputFile& file, const Dialect& dialect, const std::vector<std::string>& missing) {
  // It takes a dozen rows to tell an index from a node, so a wide table may take more bytes.
  const auto most_rows = [](std::size_t bytes) -> std::size_t {
    return bytes < (4 << 20) ? 1000 : bytes < (64 << 20) ? 12 : 3;
  };
  Sample sample;
  RecordReader records(file, dialect);
  std::size_t bytes = 0;
  while (sample.rows.size() < most_rows(bytes) && records.next()) {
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
