#include "data/text/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "data/names.hpp"
#include "data/text/index_columns.hpp"
#include "data/text/records.hpp"

namespace figlearn::tables {
namespace {

struct ColumnSample {
  std::vector<double> numbers;
  std::size_t dates = 0;
  std::size_t texts = 0;
  std::size_t filled = 0;
  std::string first_text;
};

ColumnSample column_sample(std::span<const SampleRow> body, std::size_t column, DecimalMark mark) {
  ColumnSample sample;
  for (const SampleRow& row : body) {
    if (column >= row.cells.size()) continue;
    const SampleCell& cell = row.cells[column];
    if (!cell.text.empty()) ++sample.filled;
    if (cell.is_number()) sample.numbers.push_back(cell_number(cell.text, mark).value_or(NAN));
    if (cell.kind == CellKind::date) ++sample.dates;
    if (cell.kind == CellKind::text && sample.texts++ == 0) sample.first_text = cell.text;
  }
  return sample;
}

/// A little text among numbers is a fault, which reading reports with its place.
bool is_mostly_words(const ColumnSample& sample, std::size_t column) {
  return sample.dates + sample.texts > (column == 0 ? 1 : 4) * sample.numbers.size();
}

/// The sample cannot tell a separator that ends each row from a sensor that starts late.
bool is_empty_throughout(const InputFile& file, const Dialect& dialect, std::size_t column,
                         std::size_t first_row) {
  RecordReader records(file, dialect);
  while (records.next()) {
    const Cells& cells = records.cells();
    if (records.row() >= first_row && column < cells.size() && !trimmed(cells[column]).empty()) return false;
  }
  return true;
}

void make_labels(TextColumn& column, std::string reason) {
  column.role = ColumnRole::labels;
  column.reason = std::move(reason);
}

void name_columns(std::vector<TextColumn>& columns) {
  std::size_t position = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    TextColumn& column = columns[i];
    const bool values = column.role == ColumnRole::values;
    column.name = !column.heading.empty() ? column.heading
                  : values                ? default_name(position)
                                          : fmt::format("column {}", i + 1);
    if (values) ++position;
  }
}

void follow_options(std::vector<TextColumn>& columns, const InputFile& file, const TableOptions& options) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const TextColumn& column : columns) names.push_back(column.name);
  for (const std::size_t i : find_columns(options.keep, names, file.name(), "--keep")) {
    columns[i].role = ColumnRole::values;
    columns[i].is_settled = true;
  }
  for (const std::string& name : options.ignore) {
    if (const std::optional<std::size_t> i = find_column(name, names)) {
      make_labels(columns[*i], "--ignore");
      columns[*i].is_settled = true;
    }
  }
  for (const std::string& name : options.design) {
    if (const std::optional<std::size_t> i = find_column(name, names); i && !options.transpose) {
      make_labels(columns[*i], design_reason(name));
      columns[*i].is_settled = columns[*i].is_design = true;
    }
  }
}

/// With a model's names in the header, all other columns are carried along as they are.
void follow_expected(std::vector<TextColumn>& columns, const std::vector<std::string>& expected) {
  std::set<std::string> wanted;
  for (const std::string& name : expected) wanted.insert(lower_case(name));
  const auto is_wanted = [&](const TextColumn& column) {
    return wanted.contains(lower_case(column.heading));
  };
  if (std::ranges::none_of(columns, is_wanted)) return;
  for (TextColumn& column : columns) {
    if (is_wanted(column)) {
      column.role = ColumnRole::values;
    } else if (column.role == ColumnRole::values && !column.heading.empty()) {
      make_labels(column, "not in the model");
    }
  }
}

}  // namespace

std::vector<TextColumn> classify_columns(const InputFile& file, const Dialect& dialect, const Header& header,
                                         std::span<const SampleRow> body, DecimalMark mark,
                                         const TableOptions& options,
                                         const std::vector<std::string>& expected) {
  const bool headed = !header.names.empty();
  std::vector<TextColumn> columns(header.width);
  std::vector<ColumnSample> samples;
  std::vector<std::vector<double>> numbers;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (headed) columns[i].heading = header.names[i];
    numbers.push_back(samples.emplace_back(column_sample(body, i, mark)).numbers);
    columns[i].has_words = is_mostly_words(samples[i], i);
    columns[i].has_dates = columns[i].has_words && samples[i].dates > samples[i].texts;
    columns[i].is_nearly_all_dates = samples[i].dates > 9 * samples[i].texts;
  }
  // A sheet's table may start in any column.
  std::size_t first = 0;
  while (headed && first + 1 < columns.size() && samples[first].filled == 0 && columns[first].heading.empty())
    ++first;
  const IndexSearch indices(std::move(numbers), first);
  std::size_t values = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    TextColumn& column = columns[i];
    const ColumnSample& sample = samples[i];
    if (column.has_words) {
      make_labels(column, column.has_dates ? "dates" : "text, such as " + in_quotes(sample.first_text));
    } else if (const auto& frame = file.conversion();
               frame && i < frame->index_columns && !column.heading.empty()) {
      make_labels(column, "the frame's index; --keep reads it");
    } else if (is_label_heading(column.heading)) {
      make_labels(column, "a time, a place or an index, by its name; --keep reads it");
    } else if ((i == 0 && headed && column.heading.empty() &&
                sample.filled > 0) ||  // as pandas and R write it
               indices.is_index(i, column.heading)) {
      make_labels(column, "an index; --keep reads it");
      column.is_index = true;
    } else if (sample.filled == 0 && column.heading.empty() && !body.empty()) {
      // Without a header only the last column can be a spare one, unless the model needs it.
      const bool last = i + 1 == columns.size() && (expected.empty() || values == expected.size());
      if (headed || (last && is_empty_throughout(file, dialect, i, body[0].number)))
        column.role = ColumnRole::blank;
    }
    if (column.role == ColumnRole::values) ++values;
  }
  follow_expected(columns, expected);
  name_columns(columns);
  follow_options(columns, file, options);
  name_columns(columns);
  while (!columns.empty() && columns.back().role == ColumnRole::blank) columns.pop_back();
  return columns;
}

}  // namespace figlearn::tables
