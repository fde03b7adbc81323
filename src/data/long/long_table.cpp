#include "data/long/long_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/long/pivot.hpp"
#include "data/names.hpp"

namespace figlearn::tables {
namespace {

class LongTable final : public TableReader {
 public:
  LongTable(const InputFile& file, TextRows& rows, const LongColumns& columns, const TableOptions& options)
      : pivot_(read_pivot(file, rows, columns, options.most_nodes)) {
    info_.source = file.name();
    info_.format = rows.format();
    info_.named = true;
    info_.label_column = joined_headings(rows, columns.time);
    info_.notes = rows.notes();
    info_.notes.push_back(fmt::format(
        "pivoted a long table: a row for each {}{}, a node for each {}, and {} as the value",
        in_quotes(*info_.label_column), pivot_.is_in_time ? "" : " as they first appear",
        in_quotes(joined_headings(rows, columns.node)), in_quotes(rows.columns()[columns.value].name)));
    if (!pivot_.alignment.empty()) info_.notes.push_back(pivot_.alignment);
    for (std::size_t i = 0; i < rows.columns().size(); ++i) {
      const bool is_key = std::ranges::count(columns.time, i) + std::ranges::count(columns.node, i) > 0;
      if (rows.columns()[i].role == ColumnRole::labels && !is_key)
        info_.left_out.push_back({rows.columns()[i].name, "not the time, the node or the value"});
    }
    choose_nodes(options.ignore);
    std::vector<std::string> known = rows.column_names();
    for (const LeftOutColumn& column : info_.left_out) known.push_back(column.name);
    find_columns(options.ignore, known, file.name(), "--ignore");
  }

  bool next(std::span<double> row) override {
    if (next_time_ == pivot_.times.size()) return false;
    std::ranges::fill(row, NAN);
    for (; next_entry_ < pivot_.entries.size() && pivot_.entries[next_entry_].time == next_time_;
         ++next_entry_) {
      const Pivot::Entry& entry = pivot_.entries[next_entry_];
      if (const std::optional<std::size_t> place = places_[entry.node]) row[*place] = entry.value;
    }
    ++next_time_;
    return true;
  }

  std::string label() const override { return pivot_.labels[next_time_ - 1]; }

 private:
  void choose_nodes(const std::vector<std::string>& ignore) {
    info_.coordinates.axes = pivot_.coordinates.axes;
    places_.resize(pivot_.nodes.size());
    for (std::size_t node = 0; node < places_.size(); ++node) {
      const std::string name = join(pivot_.nodes[node], " ");
      if (std::ranges::count(ignore, name) > 0) {
        info_.left_out.push_back({name, "--ignore"});
        continue;
      }
      places_[node] = info_.nodes.size();
      info_.nodes.push_back(name);
      if (pivot_.coordinates.empty()) continue;
      info_.coordinates.x.push_back(pivot_.coordinates.x[node]);
      info_.coordinates.y.push_back(pivot_.coordinates.y[node]);
    }
  }

  Pivot pivot_;
  std::vector<std::optional<std::size_t>> places_;
  std::size_t next_time_ = 0;
  std::size_t next_entry_ = 0;
};

}  // namespace

std::unique_ptr<TableReader> open_long_table(const InputFile& file, TextRows& rows,
                                             const LongColumns& columns, const TableOptions& options) {
  return std::make_unique<LongTable>(file, rows, columns, options);
}

}  // namespace figlearn::tables
