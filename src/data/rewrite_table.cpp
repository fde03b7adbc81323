#include "data/rewrite_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "data/csv_text.hpp"
#include "data/format.hpp"
#include "data/selected_table.hpp"
#include "data/text/rows.hpp"

namespace figlearn {
namespace {

using tables::ColumnRole;
using tables::TextRows;

/// The values come from a SelectedTable. For text, a second reader of the same file gives the cells.
class Rewriter {
 public:
  Rewriter(const tables::InputFile& file, const TableOptions& options, const std::vector<std::string>& nodes,
           OutputFile& output, const FillRow& fill, KnownCells known_cells)
      : table_(file, options, nodes),
        output_(output),
        fill_(fill),
        known_cells_(known_cells),
        row_(nodes.size()) {}

  void write_text(TextRows& rows) {
    write_header(rows);
    for (std::vector<double> own(rows.value_columns().size()); fill_next_row() && rows.next(own);) {
      write_cells(rows, [&](std::size_t position) -> std::optional<Cell> {
        const std::optional<std::size_t> place = table_.places()[position];
        return place ? std::optional(cell_at(*place)) : std::nullopt;
      });
    }
  }

  void write_transposed_text(TextRows& rows) {
    std::vector<std::vector<Cell>> series(row_.size());
    while (fill_next_row()) {
      for (std::size_t place = 0; place < row_.size(); ++place) series[place].push_back(cell_at(place));
    }
    write_header(rows);
    std::vector<double> own(rows.value_columns().size());
    for (const std::optional<std::size_t>& place : table_.places()) {
      if (!rows.next(own)) break;
      write_cells(rows, [&](std::size_t position) -> std::optional<Cell> {
        return place ? std::optional(series[*place][position]) : std::nullopt;
      });
    }
  }

  void write_array() {
    const std::optional<std::string> label_column = table_.info().label_column;
    const std::vector<std::optional<std::size_t>>& places = table_.places();
    if (label_column) add(csv_text(*label_column));
    for (std::size_t node = 0; node < places.size(); ++node) {
      const std::optional<std::size_t> place = places[node];
      add(csv_text(place && !table_.info().named ? table_.info().nodes[*place] : table_.file_nodes()[node]));
    }
    end_line();
    while (fill_next_row()) {
      if (label_column) add(csv_text(table_.label()));
      for (std::size_t node = 0; node < places.size(); ++node) {
        const std::optional<std::size_t> place = places[node];
        const std::optional<Cell> cell = place ? std::optional(cell_at(*place)) : std::nullopt;
        if (cell) count(*cell);
        add_number(cell && !is_kept(*cell) ? cell->value : table_.file_row()[node]);
      }
      end_line();
    }
  }

  RewriteSummary summary() {
    summary_.info = table_.info();
    return summary_;
  }

 private:
  struct Cell {
    double value;
    bool known;
  };

  bool fill_next_row() {
    if (!table_.next(row_)) return false;
    filled_ = row_;
    fill_(filled_, table_.label());
    ++summary_.rows;
    return true;
  }

  Cell cell_at(std::size_t place) const { return {filled_[place], !std::isnan(row_[place])}; }
  bool is_kept(const Cell& cell) const { return cell.known && known_cells_ == KnownCells::keep; }
  void count(const Cell& cell) {
    ++(cell.known ? summary_.known : std::isnan(cell.value) ? summary_.left_empty : summary_.filled);
  }

  void write_header(const TextRows& rows) {
    if (!rows.has_header()) return;
    for (const tables::TextColumn& column : rows.columns()) {
      if (column.role != ColumnRole::blank) add(csv_text(column.heading));
    }
    end_line();
  }

  /// `cell_of` gives the model's cell for a position among the value columns, if it has one.
  void write_cells(const TextRows& rows, const std::function<std::optional<Cell>(std::size_t)>& cell_of) {
    std::size_t position = 0;
    for (std::size_t i = 0; i < rows.columns().size(); ++i) {
      const tables::TextColumn& column = rows.columns()[i];
      if (column.role == ColumnRole::blank) continue;
      const std::optional<Cell> cell = column.role == ColumnRole::values ? cell_of(position++) : std::nullopt;
      if (cell) count(*cell);
      if (cell && !is_kept(*cell)) {
        add_number(cell->value);
        continue;
      }
      // A decimal comma becomes a point in every column of numbers, so that the file has one kind.
      const auto number =
          column.has_words && !cell ? std::nullopt : tables::plain_number(rows.cell(i), rows.decimal_mark());
      add(number ? *number : csv_text(without_formula_guard(rows.cell(i))));
    }
    end_line();
  }

  void add(std::string_view cell) { line_.append(cell).push_back(','); }
  void add_number(double value) { add(std::isnan(value) ? "" : fmt::format("{}", value)); }
  void end_line() {
    line_.back() = '\n';
    output_.write(line_);
    line_.clear();
  }

  tables::SelectedTable table_;
  OutputFile& output_;
  const FillRow& fill_;
  KnownCells known_cells_;
  std::vector<double> row_;
  std::vector<double> filled_;
  std::string line_;
  RewriteSummary summary_;
};

}  // namespace

RewriteSummary rewrite_table(const std::vector<std::string>& nodes, const std::filesystem::path& path,
                             const TableOptions& options, OutputFile& output, const FillRow& fill,
                             KnownCells known_cells) {
  const tables::InputFile file(path);
  Rewriter rewriter(file, options, nodes, output, fill, known_cells);
  if (tables::format_of(file) != tables::FileFormat::text) {
    rewriter.write_array();
  } else if (TextRows rows(file, options, nodes); options.transpose) {
    rewriter.write_transposed_text(rows);
  } else {
    rewriter.write_text(rows);
  }
  return rewriter.summary();
}

}  // namespace figlearn
