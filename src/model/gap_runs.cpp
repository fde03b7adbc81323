#include "model/gap_runs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/censoring.hpp"

namespace figlearn {

GapRuns::GapRuns(Index width, std::optional<Index> longest)
    : longest_(longest), runs_(longest ? width : 0), firsts_(width), ends_(width) {}

void GapRuns::add(std::span<const double> row) {
  for (std::size_t j = 0; j < row.size(); ++j) {
    if (is_gap(row[j]) && !limit_of(row[j])) continue;
    if (longest_ && rows_ - ends_[j] > *longest_) runs_[j][ends_[j]] = rows_;
    if (ends_[j] == 0) firsts_[j] = rows_;
    ends_[j] = rows_ + 1;
  }
  ++rows_;
}

std::vector<std::map<Index, Index>> GapRuns::long_runs() const {
  std::vector<std::map<Index, Index>> runs = runs_;
  for (std::size_t j = 0; j < runs.size(); ++j) {
    if (rows_ - ends_[j] > longest_) runs[j][ends_[j]] = rows_;
  }
  return runs;
}

std::string GapRuns::about_ended_columns(const Columns& columns, const series::Clock& clock) const {
  // Round numbers: a year, or a sixth of the rows, within limits.
  const double year = clock.has_dates() ? std::max(seconds_a_year / clock.step, 3.0) : 1e9;
  const double fewest = std::min(year, std::clamp(rows_ / 6.0, 8.0, 48.0));
  // Rows without any value are a forecast that the user asked for.
  Index first = rows_;
  for (std::size_t j = 0; j < ends_.size(); ++j) first = std::min(first, ends_[j] > 0 ? firsts_[j] : rows_);
  const Index end = std::ranges::max(ends_);
  std::vector<std::string> ended;
  for (const Index j : columns.nodes) {
    for (const bool is_below : {true, false}) {
      const Index rows = is_below ? end - ends_[j] : firsts_[j] - first;
      if (ends_[j] == 0 || rows < fewest || (longest_ && rows > *longest_)) continue;
      const bool is_after = is_below == (clock.direction == series::Direction::oldest_first);
      ended.push_back(fmt::format("{} for {} rows {}", columns.names[j], rows,
                                  is_after ? "after its last value" : "before its first value"));
    }
  }
  if (ended.empty()) return "";
  return fmt::format("continued {}; if a column had ended or not begun, --max-gap leaves such runs empty",
                     list_names(ended));
}

}  // namespace figlearn
