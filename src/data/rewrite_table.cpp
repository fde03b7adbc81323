#include "data/rewrite_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <map>

#include "data/csv_text.hpp"
#include "data/format.hpp"
#include "data/long/pivot.hpp"
#include "data/packed/unpack.hpp"
#include "data/selected_table.hpp"
#include "data/text/marked_number.hpp"
#include "data/text/rows.hpp"

namespace figlearn {
namespace {

using tables::ColumnRole;
using tables::TextRows;

std::string number_or_blank(std::floating_point auto value) {
  return std::isnan(value) ? "" : fmt::format("{}", value);
}

/// A SelectedTable matches the file's nodes to the model's. For text, a second reader gives the cells.
class Rewriter {
 public:
  Rewriter(const tables::InputFile& file, const TableOptions& options, const std::vector<std::string>& nodes,
           const FilledRows& filled, OutputFile& output, OutputFile* deviations)
      : file_(file),
        table_(file, options, nodes),
        filled_(filled),
        output_(output),
        deviations_(deviations) {}

  void write_text(TextRows& rows) {
    write_header(rows);
    std::vector<double> own(rows.value_columns().size());
    for_each_row([&](const RowValues& row) {
      check_unchanged(rows.next(own));
      write_cells(rows, [&](std::size_t position) { return cell_at(row, table_.places()[position]); });
    });
    check_unchanged(!rows.next(own));
  }

  void write_transposed_text(TextRows& rows) {
    const std::vector<std::vector<Cell>> series = fill_all_rows();
    write_header(rows);
    std::vector<double> own(rows.value_columns().size());
    for (const std::optional<std::size_t>& place : table_.places()) {
      if (!rows.next(own)) break;
      write_cells(rows, [&](std::size_t position) -> std::optional<Cell> {
        return place ? std::optional(series[*place].at(position)) : std::nullopt;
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
    std::vector<double> own(table_.info().nodes.size());
    for_each_row([&](const RowValues& row) {
      check_unchanged(table_.next(own));
      if (label_column) add(csv_text(table_.label()));
      for (std::size_t node = 0; node < places.size(); ++node) {
        const double value = table_.file_row()[node];
        add(table_.info().is_single_precision ? number_or_blank(static_cast<float>(value))
                                              : number_or_blank(value),
            cell_at(row, places[node]));
      }
      end_line();
    });
  }

  const RewriteSummary& summary() const { return summary_; }

 private:
  struct Cell {
    double value;
    double deviation;
    bool known;
  };

  void for_each_row(const std::function<void(const RowValues&)>& visit) {
    filled_([&](const RowValues& row) {
      ++summary_.rows;
      visit(row);
    });
  }

  void check_unchanged(bool agrees) const {
    if (!agrees) file_.fail("changed while it was being read");
  }

  /// One series for each of the model's nodes.
  std::vector<std::vector<Cell>> fill_all_rows() {
    std::vector<std::vector<Cell>> series(table_.info().nodes.size());
    for_each_row([&](const RowValues& row) {
      for (std::size_t place = 0; place < series.size(); ++place)
        series[place].push_back(cell_at(row, place).value());
    });
    return series;
  }

  std::optional<Cell> cell_at(const RowValues& row, std::optional<std::size_t> place) const {
    if (!place) return std::nullopt;
    return Cell{row.filled[*place], deviations_ != nullptr ? row.deviations[*place] : NAN,
                !std::isnan(row.known[*place])};
  }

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
      add(as_it_was(rows, i, rows.cell(i)),
          column.role == ColumnRole::values ? cell_of(position++) : std::nullopt);
    }
    end_line();
  }

  void write_new_row(const TextRows& rows, const tables::LongColumns& columns, const tables::KeyCells& time,
                     const tables::KeyCells& node, const Cell& cell) {
    if (std::isnan(cell.value)) return count(cell);
    std::vector<std::string> texts(rows.columns().size());
    for (std::size_t i = 0; i < time.size(); ++i) texts[columns.time[i]] = time[i];
    for (std::size_t i = 0; i < node.size(); ++i) texts[columns.node[i]] = node[i];
    for (std::size_t i = 0; i < texts.size(); ++i) {
      if (rows.columns()[i].role == ColumnRole::blank) continue;
      add(as_it_was(rows, i, texts[i]), i == columns.value ? std::optional(cell) : std::nullopt);
    }
    end_line();
  }

  /// A decimal comma becomes a point in every column of numbers, so that the file has one kind.
  static std::string as_it_was(const TextRows& rows, std::size_t column, std::string_view text) {
    const tables::TextColumn& own = rows.columns()[column];
    // Filled values have no unit and no flag, so their column loses those.
    const auto marked =
        own.role == ColumnRole::values && std::isnan(tables::simple_number(text, rows.decimal_mark()))
            ? tables::marked_number(text)
            : std::nullopt;
    if (marked && marked->relation == '=') text = marked->number;
    const auto number = own.has_words && own.role != ColumnRole::values
                            ? std::nullopt
                            : tables::plain_number(text, rows.decimal_mark());
    return number ? *number : csv_text(without_formula_guard(text));
  }

  /// `text` is the file's own, and `cell` is the model's if it has one.
  void add(const std::string& text, const std::optional<Cell>& cell = std::nullopt) {
    if (cell) count(*cell);
    line_.append(cell && !cell->known ? number_or_blank(cell->value) : text).push_back(',');
    if (deviations_ != nullptr)
      deviations_line_.append(cell ? number_or_blank(cell->deviation) : text).push_back(',');
  }

  void end_line() {
    for (const auto& [output, line] : {std::pair{&output_, &line_}, {deviations_, &deviations_line_}}) {
      if (output == nullptr) continue;
      line->back() = '\n';
      output->write(*line);
      line->clear();
    }
  }

  const tables::InputFile& file_;
  tables::SelectedTable table_;
  const FilledRows& filled_;
  OutputFile& output_;
  OutputFile* deviations_;
  std::string line_;
  std::string deviations_line_;
  RewriteSummary summary_;
};

}  // namespace

RewriteSummary rewrite_table(const std::vector<std::string>& nodes, const std::filesystem::path& path,
                             const TableOptions& options, const FilledRows& filled, OutputFile& output,
                             OutputFile* deviations) {
  TableOptions inner = options;
  if (nodes.size() > inner.most_nodes) inner.most_nodes = max_sparse_nodes;
  const tables::InputFile file = tables::unpacked(tables::InputFile(path), inner.variable);
  if (const auto& conversion = file.conversion(); conversion && !conversion->loss.empty())
    file.fail(conversion->loss);
  Rewriter rewriter(file, inner, nodes, filled, output, deviations);
  if (tables::format_of(file) != tables::FileFormat::text) {
    rewriter.write_array();
  } else if (TextRows rows(file, inner, nodes); inner.transpose) {
    rewriter.write_transposed_text(rows);
  } else if (const auto columns = tables::find_long_columns(file, rows, inner, nodes)) {
    TextRows again(file, inner, nodes);
    rewriter.write_long_text(again, *columns, tables::read_pivot(file, rows, *columns, inner.most_nodes));
  } else {
    rewriter.write_text(rows);
  }
  return rewriter.summary();
}

}  // namespace figlearn
