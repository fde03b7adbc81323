#include "data/rewrite_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "data/csv_text.hpp"
#include "data/format.hpp"
#include "data/long/pivot.hpp"
#include "data/packed/unpack.hpp"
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
    const std::vector<std::vector<Cell>> series = fill_all_rows();
    write_header(rows);
    std::vector<double> own(rows.value_columns().size());
    for (const std::optional<std::size_t>& place : table_.places()) {
      if (!rows.next(own)) break;
      write_cells(rows, [&](std::size_t position) -> std::optional<Cell> {
        return place ? std::optional(series[*place][position]) : std::nullopt;
      });
    }
  }

  /// The times and nodes that have no row get one at the end.
  void write_long_text(TextRows& rows, const tables::LongColumns& columns, tables::Pivot pivot) {
    const std::vector<std::vector<Cell>> series = fill_all_rows();
    std::map<std::string, std::optional<std::size_t>> by_name;
    for (std::size_t i = 0; i < table_.places().size(); ++i)
      by_name[table_.file_nodes()[i]] = table_.places()[i];
    std::vector<std::optional<std::size_t>> places;
    places.reserve(pivot.nodes.size());
    for (const tables::KeyCells& node : pivot.nodes) places.push_back(by_name[join(node, " ")]);
    const auto cell_of = [&](std::size_t time, std::size_t node) -> std::optional<Cell> {
      const std::optional<std::size_t> place = places[node];
      return place ? std::optional(series[*place].at(time)) : std::nullopt;
    };

    rows.read_only(columns.value, columns.time[0]);
    write_header(rows);
    std::ranges::sort(pivot.entries, {}, &tables::Pivot::Entry::row);
    std::vector<bool> is_written(pivot.times.size() * places.size());
    for (tables::Pivot::Entry& entry : pivot.entries) {
      if (!rows.next({&entry.value, 1})) break;
      write_cells(rows, [&](std::size_t) { return cell_of(entry.time, entry.node); });
      is_written[entry.time * places.size() + entry.node] = true;
    }
    for (std::size_t time = 0; time < pivot.times.size(); ++time) {
      for (std::size_t node = 0; node < places.size(); ++node) {
        const std::optional<Cell> cell = cell_of(time, node);
        if (cell && !is_written[time * places.size() + node])
          write_new_row(rows, columns, pivot.times[time], pivot.nodes[node], *cell);
      }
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

  /// One series for each of the model's nodes.
  std::vector<std::vector<Cell>> fill_all_rows() {
    std::vector<std::vector<Cell>> series(row_.size());
    while (fill_next_row()) {
      for (std::size_t place = 0; place < row_.size(); ++place) series[place].push_back(cell_at(place));
    }
    return series;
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
      } else {
        add_as_it_was(rows, i, rows.cell(i));
      }
    }
    end_line();
  }

  void write_new_row(const TextRows& rows, const tables::LongColumns& columns, const tables::KeyCells& time,
                     const tables::KeyCells& node, const Cell& cell) {
    count(cell);
    if (std::isnan(cell.value)) return;
    std::vector<std::string> texts(rows.columns().size());
    for (std::size_t i = 0; i < time.size(); ++i) texts[columns.time[i]] = time[i];
    for (std::size_t i = 0; i < node.size(); ++i) texts[columns.node[i]] = node[i];
    for (std::size_t i = 0; i < texts.size(); ++i) {
      if (i == columns.value) {
        add_number(cell.value);
      } else if (rows.columns()[i].role != ColumnRole::blank) {
        add_as_it_was(rows, i, texts[i]);
      }
    }
    end_line();
  }

  /// A decimal comma becomes a point in every column of numbers, so that the file has one kind.
  void add_as_it_was(const TextRows& rows, std::size_t column, std::string_view text) {
    const tables::TextColumn& own = rows.columns()[column];
    const auto number = own.has_words && own.role != ColumnRole::values
                            ? std::nullopt
                            : tables::plain_number(text, rows.decimal_mark());
    add(number ? *number : csv_text(without_formula_guard(text)));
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
  TableOptions inner = options;
  const tables::InputFile file = tables::unpacked(tables::InputFile(path), inner.variable);
  Rewriter rewriter(file, inner, nodes, output, fill, known_cells);
  if (tables::format_of(file) != tables::FileFormat::text) {
    rewriter.write_array();
  } else if (TextRows rows(file, inner, nodes); inner.transpose) {
    rewriter.write_transposed_text(rows);
  } else if (const auto columns = tables::find_long_columns(file, rows, inner, nodes)) {
    TextRows again(file, inner, nodes);
    rewriter.write_long_text(again, *columns, tables::read_pivot(file, rows, *columns));
  } else {
    rewriter.write_text(rows);
  }
  return rewriter.summary();
}

}  // namespace figlearn
