#include <fmt/format.h>

#include <algorithm>

#include "data/csv_text.hpp"
#include "data/edges/collector.hpp"
#include "data/edges/formats.hpp"
#include "data/text/records.hpp"
#include "data/text/sample.hpp"

namespace figlearn::tables {
namespace {

struct EdgeColumns {
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight;
  std::size_t width = 2;
  /// The place in the sample of the first edge.
  std::size_t body = 0;
};

std::optional<std::size_t> column_headed(const SampleRow& row,
                                         std::initializer_list<std::string_view> words) {
  for (const std::string_view word : words) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (is_one_of(row.cells[i].text, {word})) return i;
    }
  }
  return std::nullopt;
}

std::optional<EdgeColumns> columns_by_heading(const std::vector<SampleRow>& rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto source = column_headed(rows[i], {"source", "from", "src", "node_a"});
    const auto target = column_headed(rows[i], {"target", "to", "dst", "node_b"});
    if (!source || !target) continue;
    std::optional<std::size_t> weight =
        column_headed(rows[i], {"weight", "weights", "w", "value", "score", "strength"});
    const bool third_is_number = rows.back().cells.size() > 2 && rows.back().cells[2].is_number();
    if (!weight && rows[i].used_width() == 3 && std::max(*source, *target) == 1 && third_is_number)
      weight = 2;
    return EdgeColumns{*source, *target, weight, rows[i].used_width(), i + 1};
  }
  return std::nullopt;
}

EdgeColumns columns_by_position(const InputFile& file, const std::vector<SampleRow>& rows) {
  const auto first = std::ranges::find_if(rows, [](const SampleRow& row) { return row.used_width() >= 2; });
  if (first == rows.end())
    file.fail("holds no edges; each row needs a source, a target and perhaps a weight");
  EdgeColumns columns;
  columns.body = static_cast<std::size_t>(first - rows.begin());
  columns.width = first->used_width();
  if (columns.width > 3) {
    file.fail(
        fmt::format("row {}: {} cells, where an edge has a source, a target and perhaps a weight; name these "
                    "columns in a header",
                    first->number, columns.width));
  }
  if (columns.width == 3) columns.weight = 2;
  // Words above a column of numbers are headings.
  const std::size_t last = columns.width - 1;
  const auto ends_in_number = [&](const SampleRow& row) {
    return last >= row.used_width() || row.cells[last].is_number();
  };
  if (first->count(CellKind::number) == 0 && first->cells[last].is_words() && first + 1 != rows.end() &&
      std::all_of(first + 1, rows.end(), ends_in_number)) {
    ++columns.body;
  }
  if (column_headed(*first, {"source", "target"}) && column_headed(*first, {"weight"})) {
    file.fail(fmt::format("row {}: the header needs both a source and a target", first->number));
  }
  return columns;
}

DecimalMark mark_of_weights(const InputFile& file, std::vector<SampleRow> rows, const EdgeColumns& columns,
                            char separator) {
  for (SampleRow& row : rows) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (i != columns.weight) row.cells[i] = {};
    }
  }
  return find_decimal_mark(file, std::span(rows).subspan(columns.body), separator,
                           "write the weights as 1234.5");
}

}  // namespace

EdgeList read_csv_edges(const InputFile& file) {
  const Dialect dialect = find_dialect(file, {});
  const std::vector<SampleRow> rows = take_sample(file, dialect, {}).rows;
  const std::optional<EdgeColumns> headed = columns_by_heading(rows);
  const EdgeColumns columns = headed ? *headed : columns_by_position(file, rows);
  const std::size_t last_above = columns.body > 0 ? rows[columns.body - 1].number : 0;
  const DecimalMark mark = mark_of_weights(file, rows, columns, dialect.separator);

  EdgeCollector edges(file);
  for (RecordReader records(file, dialect); records.next();) {
    std::span<const std::string_view> cells = records.cells();
    if (records.row() <= last_above || std::ranges::all_of(cells, &std::string_view::empty)) continue;
    while (cells.size() > columns.width && cells.back().empty()) cells = cells.first(cells.size() - 1);
    if (cells.size() != columns.width) {
      records.fail(
          std::min(cells.size(), columns.width),
          fmt::format("the row has {}, but the first has {}", counted(cells.size(), "cell"), columns.width));
    }
    std::optional<double> weight = 1;
    if (columns.weight) {
      const std::string_view cell = cells[*columns.weight];
      weight = cell_number(cell, mark);
      if (!weight)
        records.fail(*columns.weight, fmt::format("the weight {} is not a number", in_quotes(cell)));
    }
    const std::size_t source = edges.node(cell_name(cells[columns.source]), records.row());
    edges.add(source, edges.node(cell_name(cells[columns.target]), records.row()), *weight, records.row());
  }
  return edges.finish(true);
}

void write_csv_edges(OutputFile& output, const std::vector<std::string>& names, const Edges& edges,
                     const EdgeDetails* details) {
  output.write("source,target,weight");
  if (details != nullptr) output.write(",sign,strength,lag,direction");
  output.write(details != nullptr && details->is_resampled() ? ",stability,lowest,highest\n" : "\n");
  for (const auto& [source, target, weight, detail] : edges) {
    output.write(fmt::format("{},{},{}", csv_text(names[source]), csv_text(names[target]), weight));
    if (detail) {
      output.write(
          fmt::format(",{},{},{},{}", detail->sign(), detail->strength, detail->lag, detail->direction));
      if (const auto& stability = detail->stability)
        output.write(fmt::format(",{},{},{}", stability->share, stability->lowest, stability->highest));
    }
    output.write("\n");
  }
}

}  // namespace figlearn::tables
