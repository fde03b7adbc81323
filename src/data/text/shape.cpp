#include "data/text/shape.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace figlearn::tables {
namespace {

/// Rows count by their numbers, so that titles lose even to a short table.
std::size_t commonest_width(const std::vector<SampleRow>& rows) {
  std::map<std::size_t, std::size_t> weights;
  for (const SampleRow& row : rows) weights[row.cells.size()] += 1 + row.count(CellKind::number);
  const auto weight = [&](const SampleRow& row) { return weights[row.cells.size()]; };
  return std::ranges::max_element(rows, {}, weight)->cells.size();
}

/// 1, 2, 3, ..., or enough of them in any order, as after a subset was taken. 0 stands for another cell.
bool are_row_numbers(std::vector<std::uint64_t> numbers) {
  constexpr std::size_t fewest_of_a_subset = 8;
  std::ranges::sort(numbers);
  return numbers.empty() || (numbers.front() > 0 && std::ranges::adjacent_find(numbers) == numbers.end() &&
                             (numbers.back() == numbers.size() || numbers.size() >= fewest_of_a_subset));
}

}  // namespace

Shape shape_of(const std::vector<SampleRow>& rows) {
  Shape shape;
  shape.width = commonest_width(rows);
  shape.numeric.resize(shape.width);
  std::vector<std::uint64_t> row_numbers;
  for (const SampleRow& row : rows) {
    if (row.cells.size() != shape.width) continue;
    shape.used_width = std::max(shape.used_width, row.used_width());
    if (!row.cells[0].is_words()) row_numbers.push_back(whole_number(row.cells[0].text).value_or(0));
    for (std::size_t i = 0; i < shape.width; ++i)
      shape.numeric[i] = shape.numeric[i] || row.cells[i].is_number();
  }
  shape.has_row_names = are_row_numbers(std::move(row_numbers));
  const auto mostly_starts_with = [&](CellKind kind) {
    return 2 * std::ranges::count(rows, kind, [](const SampleRow& row) { return row.cells[0].kind; }) >
           std::ssize(rows);
  };
  shape.starts_with_dates = mostly_starts_with(CellKind::date);
  shape.starts_with_numbers = mostly_starts_with(CellKind::number);
  shape.numeric_columns = static_cast<std::size_t>(std::ranges::count(shape.numeric, true));
  return shape;
}

std::size_t distinct_cells(const SampleRow& row) {
  std::set<std::string_view> texts;
  for (const SampleCell& cell : row.cells) texts.insert(cell.text);
  return texts.size() - texts.count("");
}

bool are_distinct_names(const SampleRow& row, std::size_t first, std::size_t end) {
  std::set<std::string_view> texts;
  for (std::size_t i = first; i < end; ++i) texts.insert(row.cells[i].text);
  return texts.size() - texts.count("") == end - first;
}

bool has_fraction(const SampleCell& cell) {
  return cell.is_number() && cell.text.find_first_of(".,") != std::string::npos;
}

double even_step(const SampleRow& row, std::size_t first, std::size_t end) {
  if (first + 1 >= end || end > row.cells.size()) return 0;
  const auto at = [&](std::size_t i) {
    const std::optional<std::uint64_t> number = whole_number(row.cells[i].text);
    return number ? static_cast<double>(*number) : NAN;
  };
  const double step = at(first + 1) - at(first);
  for (std::size_t i = first + 1; i < end; ++i) {
    if (at(i) - at(i - 1) != step) return 0;
  }
  return step;
}

bool are_years(const SampleRow& row, std::size_t first, std::size_t end) {
  std::vector<std::uint64_t> years;
  for (std::size_t i = first; i < end && i < row.cells.size(); ++i) {
    years.push_back(whole_number(row.cells[i].text).value_or(0));
    if (years.back() < 1700 || years.back() > 2100) return false;
  }
  return are_distinct_names(row, first, first + years.size()) &&
         (std::ranges::is_sorted(years) || std::ranges::is_sorted(years, std::greater()));
}

double share_apart(std::span<const SampleRow> rows, std::size_t fewest_below) {
  const std::vector<SampleCell>& cells = rows[0].cells;
  double apart = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    std::vector<double> below;
    for (const SampleRow& row : rows.subspan(1)) {
      if (i < row.cells.size() && row.cells[i].is_number()) below.push_back(row.cells[i].rough_value());
    }
    if (!cells[i].is_number() || below.size() < fewest_below) continue;
    const auto [lowest, highest] = std::ranges::minmax(below);
    const double value = cells[i].rough_value();
    if (std::max(value - highest, lowest - value) > highest - lowest) ++apart;
  }
  return apart / static_cast<double>(std::max<std::size_t>(1, rows[0].count(CellKind::number)));
}

}  // namespace figlearn::tables
