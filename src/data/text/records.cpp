#include "data/text/records.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "data/limits.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {

RecordReader::RecordReader(const InputFile& file, const Dialect& dialect)
    : dialect_(dialect), lines_(file, dialect.encoding) {}

bool RecordReader::next() {
  while (const std::optional<std::string_view> line = lines_.next()) {
    if (lines_.number() <= dialect_.skip_rows || is_blank_or_rule(*line)) continue;
    if (dialect_.has_comments && is_comment(*line)) {
      ++comments_;
      if (row_ == 0) remember_comment(*line);
      continue;
    }
    row_ = lines_.number();
    if (line->find(dialect_.quote) == std::string_view::npos) {
      split_plain(*line);
    } else {
      split_quoted(*line);
    }
    if (cells_.size() < dialect_.padded_width) cells_.resize(dialect_.padded_width);
    return true;
  }
  return false;
}

void RecordReader::fail(std::size_t column, std::string_view cause, std::string_view column_name) const {
  const std::string name = column_name.empty() ? "" : " (" + in_quotes(column_name) + ")";
  lines_.decoder().file().fail(fmt::format("row {}, column {}{}: {}", row_, column + 1, name, cause));
}

inline std::string_view RecordReader::without_padding(std::string_view text) const {
  while (!text.empty() && is_padding(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_padding(text.back())) text.remove_suffix(1);
  return text;
}

bool RecordReader::is_blank_or_rule(std::string_view line) const {
  return without_padding(line).empty() ||
         (line.find_first_not_of("-=+|: ") == std::string_view::npos &&
          (line.find("---") != std::string_view::npos || line.find("===") != std::string_view::npos));
}

void RecordReader::remember_comment(std::string_view line) {
  line = without_padding(line);
  line.remove_prefix(std::min(line.find_first_not_of("#%/"), line.size()));
  if (line.starts_with('`') || is_blank_or_rule(line)) return;
  split_plain(line);
  leading_comment_.clear();
  for (std::string_view cell : cells_) {
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') cell = cell.substr(1, cell.size() - 2);
    leading_comment_.emplace_back(cell);
  }
  // Where every name starts with "#", as in AFNI's files, the first is no mark of a comment.
  const auto is_marked = [](const std::string& name) { return name.starts_with('#'); };
  if (cells_.size() > 1 && std::all_of(leading_comment_.begin() + 1, leading_comment_.end(), is_marked))
    leading_comment_.front().insert(0, "#");
}

std::size_t RecordReader::cell_end(std::string_view text) const {
  // Cells are too short for memchr to pay.
  const char separator = dialect_.separator;
  const char other = separator == ' ' ? '\t' : separator;
  std::size_t end = 0;
  while (end < text.size() && text[end] != separator && text[end] != other) ++end;
  return end;
}

void RecordReader::refuse_more_cells() const {
  lines_.fail(lines_.number(), fmt::format("more than the limit of {} cells", max_cells_in_row));
}

inline void RecordReader::add_cell(std::string_view cell) {
  if (cells_.size() == max_cells_in_row) refuse_more_cells();
  // Copied whole, the view goes through the stack, which takes a tenth of the time of reading.
  cells_.emplace_back(cell.data(), cell.size());
}

void RecordReader::split_plain(std::string_view line) {
  cells_.clear();
  for (std::string_view rest = line;;) {
    rest = without_padding(rest);
    const std::size_t end = cell_end(rest);
    add_cell(without_padding(rest.substr(0, end)));
    if (end == rest.size()) return;
    rest.remove_prefix(end + 1);
  }
}

void RecordReader::split_quoted(std::string_view line) {
  cells_.clear();
  unquoted_.clear();
  unquoted_ends_.clear();
  for (std::string_view rest = line;; rest.remove_prefix(1)) {
    while (!rest.empty() && is_padding(rest.front())) rest.remove_prefix(1);
    if (rest.empty() && dialect_.separator == ' ') break;
    if (rest.starts_with(dialect_.quote)) {
      take_quoted_cell(rest, cells_.size());
    } else {
      const std::size_t end = cell_end(rest);
      unquoted_ += without_padding(rest.substr(0, end));
      rest.remove_prefix(end);
    }
    add_cell({});
    unquoted_ends_.push_back(unquoted_.size());
    if (rest.empty()) break;
  }
  // Only now has `unquoted_` stopped moving.
  for (std::size_t i = 0, start = 0; i < cells_.size(); start = unquoted_ends_[i++]) {
    cells_[i] = std::string_view(unquoted_).substr(start, unquoted_ends_[i] - start);
  }
}

/// Leaves `rest` at the separator after the cell, or empty.
void RecordReader::take_quoted_cell(std::string_view& rest, std::size_t column) {
  constexpr std::string_view unclosed = "the quote that opens this cell is not closed";
  rest.remove_prefix(1);
  for (bool on_first_line = true;;) {
    const std::size_t quote = rest.find(dialect_.quote);
    unquoted_ += rest.substr(0, quote);
    if (quote == std::string_view::npos) {
      const std::optional<std::string_view> line = lines_.next();
      if (!line || unquoted_.size() > max_row_bytes) fail(column, unclosed);
      unquoted_ += '\n';
      rest = *line;
      on_first_line = false;
      continue;
    }
    rest.remove_prefix(quote + 1);
    if (rest.starts_with(dialect_.quote)) {
      rest.remove_prefix(1);
    } else {
      std::string_view after = rest;
      while (dialect_.separator != ' ' && !after.empty() && is_padding(after.front())) after.remove_prefix(1);
      if (cell_end(after.substr(0, 1)) == 0) {
        rest = after;
        return;
      }
      // A stray quote is kept as text, unless that would swallow the rows below into this cell.
      if (!on_first_line) fail(column, unclosed);
    }
    unquoted_ += dialect_.quote;
  }
}

}  // namespace figlearn::tables
