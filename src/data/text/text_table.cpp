#include "data/text/text_table.hpp"

#include <fmt/format.h>

#include <map>

#include "data/coordinates.hpp"
#include "data/limits.hpp"
#include "data/long/long_table.hpp"
#include "data/names.hpp"
#include "data/text/rows.hpp"

namespace figlearn::tables {
namespace {

TableInfo describe_text(const InputFile& file, const TextRows& rows) {
  TableInfo info;
  info.source = file.name();
  info.format = rows.format();
  info.notes = rows.notes();
  for (const TextColumn& column : rows.columns()) {
    if (column.role == ColumnRole::labels) info.left_out.push_back({column.name, column.reason});
  }
  if (rows.value_columns().empty()) {
    const std::string why =
        info.left_out.empty()
            ? ""
            : fmt::format(" ({} is {})", in_quotes(info.left_out.back().name), info.left_out.back().reason);
    file.fail(fmt::format("read as {}, it has no column of numbers{}; see --separator and --skip-rows",
                          info.format, why));
  }
  return info;
}

class TextTable final : public TableReader {
 public:
  TextTable(const InputFile& file, TextRows rows) : rows_(std::move(rows)) {
    info_ = describe_text(file, rows_);
    info_.named = rows_.has_header();
    for (const std::size_t column : rows_.value_columns())
      info_.nodes.push_back(rows_.columns()[column].name);
    if (const auto column = rows_.label_column()) info_.label_column = rows_.columns()[*column].heading;
    take_notes();
    for (std::size_t column = 0; column < rows_.columns().size(); ++column) {
      if (rows_.columns()[column].role == ColumnRole::labels) left_out_columns_.push_back(column);
    }
  }

  bool next(std::span<double> row) override {
    if (rows_.next(row)) return true;
    take_notes();
    return false;
  }

  std::string label() const override { return rows_.label(); }

  std::optional<std::string> left_out_cell(std::size_t place) const override {
    if (place >= left_out_columns_.size()) return std::nullopt;
    const std::size_t column = left_out_columns_[place];
    const std::string_view cell = rows_.cell(column);
    const auto number =
        rows_.columns()[column].has_words ? std::nullopt : plain_number(cell, rows_.decimal_mark());
    return number ? number : cell_name(cell);
  }

 private:
  void take_notes() {
    info_.notes = rows_.notes();
    if (std::string note = rows_.time_note(); !note.empty()) info_.notes.push_back(std::move(note));
  }

  TextRows rows_;
  std::vector<std::size_t> left_out_columns_;
};

class TransposedTextTable final : public TableReader {
 public:
  TransposedTextTable(const InputFile& file, TextRows& rows, std::size_t most_nodes) {
    info_ = describe_text(file, rows);
    info_.named = rows.label_column().has_value();
    if (rows.has_header()) info_.label_column = "";
    for (const std::size_t column : rows.value_columns()) labels_.push_back(rows.columns()[column].heading);

    const std::optional<PlaceColumns> places = geographic_columns(rows);
    if (places) info_.coordinates.axes = places->axes;
    std::map<std::string, std::size_t> first_rows;
    for (std::vector<double> values(labels_.size()); rows.next(values);) {
      check_room(file, rows.row(), most_nodes);
      const auto [first, is_new] = first_rows.emplace(rows.row_name(), rows.row());
      if (!is_new) {
        file.fail(fmt::format("row {}: the name {} is also that of row {}", rows.row(),
                              in_quotes(first->first), first->second));
      }
      info_.nodes.push_back(first->first);
      series_.push_back(values);
      if (!places) continue;
      info_.coordinates.x.push_back(rows.number(places->x));
      info_.coordinates.y.push_back(rows.number(places->y));
    }
    info_.notes = rows.notes();
  }

  bool next(std::span<double> row) override {
    if (position_ == labels_.size()) return false;
    for (std::size_t node = 0; node < series_.size(); ++node) row[node] = series_[node][position_];
    ++position_;
    return true;
  }

  std::string label() const override { return labels_[position_ - 1]; }

 private:
  void check_room(const InputFile& file, std::size_t row, std::size_t most_nodes) const {
    if (series_.size() == most_nodes) {
      file.fail(
          fmt::format("row {}: more than the limit of {} nodes; is --transpose meant?", row, most_nodes));
    }
    if ((series_.size() + 1) * labels_.size() > max_values_in_memory) {
      file.fail(fmt::format("row {}: text read with --transpose may hold at most {} values", row,
                            max_values_in_memory));
    }
  }

  std::vector<std::vector<double>> series_;
  std::vector<std::string> labels_;
  std::size_t position_ = 0;
};

}  // namespace

std::unique_ptr<TableReader> open_text_table(const InputFile& file, const TableOptions& options,
                                             const std::vector<std::string>& expected) {
  TextRows rows(file, options, expected);
  if (const std::optional<LongColumns> columns = find_long_columns(file, rows, options, expected)) {
    if (!options.design.empty())
      file.fail("a long table cannot name groups, conditions or covariates; give each group a file");
    return open_long_table(file, rows, *columns, options);
  }
  find_columns(options.ignore, rows.column_names(), file.name(), "--ignore");
  if (options.transpose) return std::make_unique<TransposedTextTable>(file, rows, options.most_nodes);
  return std::make_unique<TextTable>(file, std::move(rows));
}

}  // namespace figlearn::tables
