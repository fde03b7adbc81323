#pragma once

#include <vector>

#include "data/text/dialect.hpp"
#include "data/text/lines.hpp"

namespace figlearn::tables {

using Cells = std::vector<std::string_view>;

/// Cuts a text file into rows of cells (RFC 4180, leniently), passing over blank lines, comments and rules.
class RecordReader {
 public:
  RecordReader(const InputFile& file, const Dialect& dialect);

  /// False at the end of the file.
  bool next();
  /// Unquoted, and valid until the next call.
  const Cells& cells() const { return cells_; }
  /// The line on which the row starts, from 1.
  std::size_t row() const { return row_; }

  /// The cells of the last comment above the first row, where NumPy puts a header.
  const std::vector<std::string>& leading_comment() const { return leading_comment_; }
  std::size_t comments() const { return comments_; }
  const LineReader& lines() const { return lines_; }

  /// Throws InputError with the file, the row and the column, which counts from 0 here.
  [[noreturn]] void fail(std::size_t column, std::string_view cause, std::string_view column_name = {}) const;

 private:
  bool is_padding(char byte) const { return byte == ' ' || (byte == '\t' && dialect_.separator != '\t'); }
  std::string_view without_padding(std::string_view text) const;
  bool is_blank_or_rule(std::string_view line) const;
  void remember_comment(std::string_view line);
  std::size_t cell_end(std::string_view text) const;
  [[noreturn]] void refuse_more_cells() const;
  void add_cell(std::string_view cell);
  void split_plain(std::string_view line);
  void split_quoted(std::string_view line);
  void take_quoted_cell(std::string_view& rest, std::size_t column);

  Dialect dialect_;
  LineReader lines_;
  Cells cells_;
  /// Holds the cells of a row with quotes, one after another.
  std::string unquoted_;
  std::vector<std::size_t> unquoted_ends_;
  std::size_t row_ = 0;
  std::size_t comments_ = 0;
  std::vector<std::string> leading_comment_;
};

}  // namespace figlearn::tables
