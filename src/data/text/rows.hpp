#pragma once

#include <map>

#include "data/text/columns.hpp"
#include "data/text/records.hpp"
#include "data/text/row_times.hpp"

namespace figlearn::tables {

/// The rows of data in a text table, as the file has them: not transposed, and with all their cells.
class TextRows {
 public:
  /// `expected` holds a model's names if the table is to be filled.
  TextRows(const InputFile& file, const TableOptions& options, const std::vector<std::string>& expected);

  const std::vector<TextColumn>& columns() const { return columns_; }
  std::vector<std::string> column_names() const;
  const std::vector<std::size_t>& value_columns() const { return value_columns_; }
  /// The column that tells the rows apart, if any.
  std::optional<std::size_t> label_column() const { return label_column_; }
  bool has_header() const { return !header_.names.empty(); }
  DecimalMark decimal_mark() const { return mark_; }
  /// Such as "text with semicolons and decimal commas".
  std::string format() const;
  std::vector<std::string> notes() const;
  /// The first rows of data.
  const std::vector<SampleRow>& sample() const { return body_; }
  const Dialect& dialect() const { return dialect_; }
  /// From here on one column holds values, as in a long table.
  void read_only(std::size_t values, std::size_t labels);

  /// Reads one number or NaN for each of the value columns. A limit is a NaN that `limit_of` reads. False
  /// after the last row.
  bool next(std::span<double> values);
  std::string_view cell(std::size_t column) const { return records_.cells()[column]; }
  /// NaN for a gap. Throws InputError for anything else that is not a number.
  double number(std::size_t column) const;
  /// The row's time, from one column or several, or its other label, or "".
  std::string label() const;
  /// The same of these columns' cells in some row.
  std::string label_of(const std::vector<std::size_t>& columns, const std::vector<std::string>& cells) const;
  /// Those that the time is made of, if it is not one cell as it stands.
  std::vector<std::size_t> time_columns() const {
    return times_ ? times_->columns() : std::vector<std::size_t>();
  }
  /// How that time is made, unless it is one cell as it stands.
  std::string time_note() const;
  /// The row's label, or else p0, p1, ...: its name as a node.
  std::string row_name() const;
  std::size_t row() const { return records_.row(); }

 private:
  void find_times(const std::vector<std::string>& expected);
  void check_distinct_names() const;
  void choose_label_column(bool names_nodes);
  std::optional<double> try_number(std::size_t column) const;
  bool has_table_width() const;
  bool try_row(std::span<double> values) const;
  bool holds_only_gaps() const;
  void check_blank_columns() const;
  void check_units();
  bool is_totals() const;
  bool has_word_for_time() const;
  bool is_unlike_a_label(std::size_t column) const;
  bool skip_as_remark(std::span<const double> values);
  bool skip_as_not_data();
  [[noreturn]] void reject_row() const;
  [[noreturn]] void reject_cell(std::size_t column) const;

  InputFile file_;
  Dialect dialect_;
  RecordReader records_;
  std::vector<std::string> missing_;
  /// A file spells its gaps in one way, which is quicker to compare than to recognise.
  mutable std::string usual_gap_;
  bool to_be_filled_;
  bool rows_are_nodes_;
  /// The currency or the like of each column that has shown one.
  std::map<std::size_t, std::string_view> units_;
  mutable bool has_seen_unit_ = false;
  /// Cells such as "<0.4".
  mutable std::size_t limits_ = 0;
  mutable std::string first_limit_;
  Header header_;
  std::vector<SampleRow> body_;
  DecimalMark mark_ = DecimalMark::unknown;
  std::vector<TextColumn> columns_;
  std::vector<std::size_t> value_columns_;
  std::vector<std::size_t> blank_columns_;
  std::optional<std::size_t> label_column_;
  std::optional<RowTimes> times_;
  bool rows_have_labels_ = false;
  bool is_long_ = false;
  std::size_t first_row_ = 0;

  std::size_t rows_read_ = 0;
  std::size_t repeated_headers_ = 0;
  std::size_t totals_ = 0;
  std::size_t remarks_ = 0;
  std::size_t undated_ = 0;
  std::string first_undated_;
  std::size_t comments_above_ = 0;
  /// A line of text below the data is a footnote only if no more data follows.
  std::size_t footnote_row_ = 0;
  std::string footnote_;
};

}  // namespace figlearn::tables
