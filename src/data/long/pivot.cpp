#include "data/long/pivot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "data/coordinates.hpp"
#include "data/limits.hpp"
#include "data/long/time_order.hpp"

namespace figlearn::tables {
namespace {

/// Numbers the times or the nodes as they first appear.
class KeyNumbers {
 public:
  KeyNumbers(const InputFile& file, const std::vector<std::size_t>& columns, std::vector<KeyCells>& keys)
      : file_(file), columns_(columns), keys_(keys) {}

  std::uint32_t of_row(const TextRows& rows) {
    KeyCells cells;
    for (const std::size_t column : columns_) {
      if (!cells.emplace_back(cell_name(rows.cell(column))).empty()) continue;
      file_.fail(fmt::format("row {}, column {} ({}): a long table needs a time and a node in each row",
                             rows.row(), column + 1, in_quotes(rows.columns()[column].name)));
    }
    const auto [place, is_new] = numbers_.try_emplace(join(cells, " "), keys_.size());
    if (is_new) keys_.push_back(std::move(cells));
    return place->second;
  }

 private:
  const InputFile& file_;
  const std::vector<std::size_t>& columns_;
  std::vector<KeyCells>& keys_;
  std::unordered_map<std::string, std::uint32_t> numbers_;
};

void check_limits(const InputFile& file, const Pivot& pivot, std::size_t row, std::size_t most_nodes) {
  if (pivot.nodes.size() > most_nodes)
    file.fail(fmt::format("row {}: more than the limit of {} nodes; see --long", row, most_nodes));
  if (pivot.entries.size() > max_long_rows ||
      pivot.times.size() * pivot.nodes.size() > max_values_in_memory) {
    file.fail(fmt::format("row {}: a long table may have at most {} rows, and {} times x nodes", row,
                          max_long_rows, max_values_in_memory));
  }
}

}  // namespace

Pivot read_pivot(const InputFile& file, TextRows& rows, const LongColumns& columns, std::size_t most_nodes) {
  rows.read_only(columns.value, columns.time[0]);
  Pivot pivot;
  KeyNumbers times(file, columns.time, pivot.times);
  KeyNumbers nodes(file, columns.node, pivot.nodes);
  const std::optional<PlaceColumns> places = geographic_columns(rows);
  if (places) pivot.coordinates.axes = places->axes;
  for (double value = 0; rows.next({&value, 1});) {
    pivot.entries.push_back({times.of_row(rows), nodes.of_row(rows), value, rows.row()});
    check_limits(file, pivot, rows.row(), most_nodes);
    if (!places || pivot.coordinates.x.size() == pivot.nodes.size()) continue;
    pivot.coordinates.x.push_back(cell_number(rows.cell(places->x), rows.decimal_mark()).value_or(NAN));
    pivot.coordinates.y.push_back(cell_number(rows.cell(places->y), rows.decimal_mark()).value_or(NAN));
  }
  for (const KeyCells& time : pivot.times) pivot.labels.push_back(rows.label_of(columns.time, time));
  put_in_time(pivot);

  std::ranges::sort(pivot.entries, {},
                    [](const Pivot::Entry& e) { return std::tuple(e.time, e.node, e.row); });
  const auto twice = std::ranges::adjacent_find(
      pivot.entries, {}, [](const Pivot::Entry& e) { return std::pair(e.time, e.node); });
  if (twice == pivot.entries.end()) return pivot;
  file.fail(fmt::format("rows {} and {} both hold the value of {} at {}; keep one of them", twice[0].row,
                        twice[1].row, in_quotes(join(pivot.nodes[twice->node], " ")),
                        in_quotes(join(pivot.times[twice->time], " "))));
}

}  // namespace figlearn::tables
