#include "data/text/dialect.hpp"

#include <algorithm>
#include <deque>

#include "data/text/cell.hpp"
#include "data/text/lines.hpp"

namespace figlearn::tables {
namespace {

using Lines = std::deque<std::string>;

/// The last of the file's first lines: those least likely to be titles.
class LineSample {
 public:
  void add(std::string_view line) {
    lines_.emplace_back(line.substr(0, longest_line));
    if (lines_.size() > most_lines) lines_.pop_front();
  }
  const Lines& lines() const { return lines_; }

 private:
  static constexpr std::size_t most_lines = 50;
  static constexpr std::size_t longest_line = 4096;
  Lines lines_;
};

/// How well a separator explains the lines.
struct SeparatorFit {
  std::size_t lines_cut = 0;
  std::size_t numbers = 0;
  /// Spaces apart. A wrong separator leaves numbers and the right separators stuck together as text.
  std::size_t text_bytes = 0;
};

SeparatorFit fit_of(char separator, const Lines& lines) {
  SeparatorFit fit;
  const auto count_cell = [&](std::string_view cell) {
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') cell = cell.substr(1, cell.size() - 2);
    if (cell_number(cell, DecimalMark::point) || cell_number(cell, DecimalMark::comma)) {
      ++fit.numbers;
    } else if (!is_missing(cell)) {
      fit.text_bytes += cell.size() - static_cast<std::size_t>(std::ranges::count(cell, ' '));
    }
  };
  for (const std::string_view line : lines) {
    std::size_t start = 0;
    bool inside_quotes = false;
    for (std::size_t i = 0; i < line.size(); ++i) {
      if (line[i] == '"') inside_quotes = !inside_quotes;
      if (inside_quotes || (line[i] != separator && (separator != ' ' || line[i] != '\t'))) continue;
      count_cell(trimmed(line.substr(start, i - start)));
      start = i + 1;
    }
    count_cell(trimmed(line.substr(start)));
    if (start > 0) ++fit.lines_cut;
  }
  return fit;
}

char find_separator(const Lines& lines) {
  std::optional<char> best;
  SeparatorFit best_fit;
  // A tie goes to the earlier, since a comma may be a decimal mark and a space part of a name.
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    const SeparatorFit fit = fit_of(separator, lines);
    if (fit.lines_cut == 0 || (fit.numbers == 0 && 2 * fit.lines_cut < lines.size())) continue;
    if (separator == ' ' && best && 2 * best_fit.lines_cut > lines.size()) {
      // Cutting labels such as "Day 12" at their spaces finds numbers too, but only a few.
      if (*best != ',' ? best_fit.numbers > 0 : 2 * fit.text_bytes >= best_fit.text_bytes) continue;
    }
    if (best && fit.text_bytes >= best_fit.text_bytes) continue;
    best = separator;
    best_fit = fit;
  }
  return best.value_or(',');
}

bool uses_single_quotes(std::string_view line, char separator) {
  const std::string between{'\'', separator};
  return (line.starts_with('\'') && line.find(between, 1) != std::string_view::npos &&
          std::ranges::count(line, '\'') % 2 == 0) ||
         line.find(between + '\'') != std::string_view::npos;
}

bool is_numbered_label(std::string_view line) {
  return line.size() > 1 && line[0] == '#' && line[1] >= '0' && line[1] <= '9';
}

}  // namespace

Dialect find_dialect(const InputFile& file, const TableOptions& options) {
  constexpr std::size_t most_lines = 200;
  constexpr std::size_t most_bytes = 4 << 20;
  Dialect dialect;
  dialect.encoding = options.encoding;
  dialect.skip_rows = options.skip_rows;
  if (const std::optional<Conversion>& conversion = file.conversion())
    return {"UTF-8", ',', '"', false, options.skip_rows, conversion->width};
  std::optional<char> separator = options.separator;

  LineReader reader(file, options.encoding);
  Lines first_lines;
  LineSample rows;
  LineSample numbered;
  for (std::size_t count = 0, bytes = 0; count < most_lines && bytes < most_bytes;) {
    const std::optional<std::string_view> line = reader.next();
    if (!line) break;
    if (reader.number() <= options.skip_rows || trimmed(*line).empty()) continue;
    if (reader.number() == 1 && line->size() == 5 && is_one_of(line->substr(0, 4), {"sep="})) {
      separator = separator.value_or(line->back());  // Excel's hint
      dialect.skip_rows = 1;
      continue;
    }
    if (is_comment(*line) && !is_numbered_label(*line)) continue;
    (is_numbered_label(*line) ? numbered : rows).add(*line);
    if (count++ < 10) first_lines.emplace_back(line->substr(0, 4096));
    bytes += line->size();
  }

  dialect.has_comments = numbered.lines().size() <= rows.lines().size();
  dialect.separator =
      separator ? *separator : find_separator((dialect.has_comments ? rows : numbered).lines());
  const auto single = [&](const std::string& line) { return uses_single_quotes(line, dialect.separator); };
  const auto doubled = [](const std::string& line) { return line.find('"') != std::string::npos; };
  if (std::ranges::any_of(first_lines, single) && std::ranges::none_of(first_lines, doubled))
    dialect.quote = '\'';
  return dialect;
}

std::string separator_name(char separator) {
  if (separator == ',') return "commas";
  if (separator == ';') return "semicolons";
  if (separator == '\t') return "tabs";
  return separator == ' ' ? "spaces" : in_quotes({&separator, 1});
}

}  // namespace figlearn::tables
