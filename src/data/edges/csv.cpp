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

/// A number, or a sign in its place.
std::optional<double> edge_weight(std::string_view cell, DecimalMark mark) {
  if (cell == "+" || cell == "-") return cell == "+" ? 1 : -1;
  return cell_number(cell, mark);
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
                    "columns in a header. A matrix must be square, and hold only numbers",
                    first->number, columns.width));
  }
  if (columns.width == 3) columns.weight = 2;
  // Words above a column of numbers are headings.
  const std::size_t last = columns.width - 1;
  const auto ends_in_number = [&](const SampleRow& row) {
    return last >= row.used_width() || row.cells[last].is_number() ||
           edge_weight(row.cells[last].text, DecimalMark::point);
  };
  if (first->count(CellKind::number) == 0 && first->cells[last].is_words() && !ends_in_number(*first) &&
      first + 1 != rows.end() && std::all_of(first + 1, rows.end(), ends_in_number)) {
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

/// A square matrix, perhaps with names above it or on both sides. Nothing if the file is not one.
std::optional<EdgeList> read_adjacency_matrix(const InputFile& file, const Dialect& dialect, EdgeUse use) {
  std::size_t lines = 0;
  std::size_t width = 0;
  std::vector<std::string> names;
  for (RecordReader records(file, dialect); records.next(); ++lines) {
    if (lines == 0) names.assign(records.cells().begin(), records.cells().end());
    width = records.cells().size();
  }
  // Three columns are a list of edges.
  if (width <= 3 || (lines != width && lines != width + 1)) return std::nullopt;
  const bool has_header = lines > width || !cell_number(names[0], DecimalMark::point) || names.size() < width;
  const std::size_t n = lines - (has_header ? 1 : 0);
  if (names.size() < n) return std::nullopt;
  for (std::string& name : names) name = cell_name(name);
  EdgeCollector edges(file, use);
  for (std::size_t j = 0; j < n; ++j) {
    if (edges.node(has_header ? names[names.size() - n + j] : std::to_string(j), 1) != j)
      edges.fail(1, "the matrix has two columns of one name");
  }
  RecordReader records(file, dialect);
  if (has_header) records.next();
  for (std::size_t i = 0; records.next(); ++i) {
    const Cells& cells = records.cells();
    if (cells.size() != width) return std::nullopt;
    // Rows with names may come in another order than the columns.
    const auto named =
        std::find(names.end() - static_cast<std::ptrdiff_t>(n), names.end(), cell_name(cells[0]));
    const std::size_t source = width > n && named != names.end() ? n - (names.end() - named) : i;
    for (std::size_t j = 0; j < n; ++j) {
      const std::string_view cell = cells[width - n + j];
      const std::optional<double> weight = is_missing(cell) || is_one_of(cell, {"false"}) ? 0
                                           : is_one_of(cell, {"true"})
                                               ? 1
                                               : cell_number(cell, DecimalMark::unknown);
      if (!weight) return std::nullopt;
      edges.add(source, j, *weight, records.row());
    }
    const std::optional<std::uint64_t> number = whole_number(trimmed(cells[0]));
    if (width > n && named == names.end() && number != i && number != i + 1)
      edges.fail(records.row(),
                 fmt::format("the matrix has no column of this row's name, {}", in_quotes(cells[0])));
  }
  return edges.finish(false);
}

}  // namespace

EdgeList read_csv_edges(const InputFile& file, EdgeUse use) {
  const Dialect dialect = find_dialect(file, {});
  const std::vector<SampleRow> rows = take_sample(file, dialect, {}).rows;
  const std::optional<EdgeColumns> headed = columns_by_heading(rows);
  if (auto matrix = headed ? std::nullopt : read_adjacency_matrix(file, dialect, use))
    return *std::move(matrix);
  const EdgeColumns columns = headed ? *headed : columns_by_position(file, rows);
  const std::size_t last_above = columns.body > 0 ? rows[columns.body - 1].number : 0;
  const DecimalMark mark = mark_of_weights(file, rows, columns, dialect.separator);

  EdgeCollector edges(file, use);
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
      weight = edge_weight(cell, mark);
      if (!weight)
        records.fail(*columns.weight, fmt::format("the weight {} is not a number", in_quotes(cell)));
    }
    const std::size_t source = edges.node(cell_name(cells[columns.source]), records.row());
    edges.add(source, edges.node(cell_name(cells[columns.target]), records.row()), *weight, records.row());
  }
  return edges.finish(true);
}

void write_csv_edges(OutputFile& output, const std::vector<std::string>& names, const Edges& edges,
                     EdgeFields fields) {
  output.write("source,target,weight");
  if (fields != EdgeFields::weight) output.write(",sign,strength,lag,direction");
  output.write(fields == EdgeFields::stability ? ",stability,lowest,highest\n" : "\n");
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
