#include "model/series/stretches.hpp"

#include <algorithm>

#include "stats/series/smoother.hpp"

namespace figlearn::series {
namespace {

// Budgets.
constexpr Index sampled_values = 1 << 20;
constexpr Index sampled_runs = 8;
constexpr Index shortest_stretch = 5;

class StretchCollector {
 public:
  StretchCollector(Index nodes, const Clock& clock) : nodes_(nodes), clock_(clock) {}

  /// Empty rows wait, so that no stretch starts or ends with one.
  void add(const Array& row, const Tick& tick) {
    pause_ += tick.advance;
    const Index gaps = row.isNaN().count();
    if (gaps == nodes_) return;
    if (pause_ > longest_skip || bytes_ > smoothing_bytes) cut();
    for (; --pause_ > 0 && !times_.empty();)
      append(Array::Constant(nodes_, gap_value), tick.time - clock_.sign() * pause_);
    append(row, tick.time);
    pause_ = 0;
  }

  void cut() {
    if (std::ssize(times_) >= shortest_stretch) {
      Stretch stretch{Eigen::Map<Matrix>(values_.data(), std::ssize(times_), nodes_), as_array(times_)};
      if (clock_.direction == Direction::newest_first) {
        stretch.rows.colwise().reverseInPlace();
        stretch.times.reverseInPlace();
      }
      stretches_.insert(clock_.direction == Direction::newest_first ? stretches_.begin() : stretches_.end(),
                        std::move(stretch));
    }
    values_.clear();
    times_.clear();
    bytes_ = 0;
  }

  std::vector<Stretch> finish() {
    cut();
    return std::move(stretches_);
  }

 private:
  void append(const Array& row, double time) {
    values_.insert(values_.end(), row.data(), row.data() + nodes_);
    times_.push_back(time);
    bytes_ += bytes_to_smooth(nodes_, row.isNaN().count(), 2);
  }

  Index nodes_;
  Clock clock_;
  std::vector<Stretch> stretches_;
  std::vector<double> values_;
  std::vector<double> times_;
  double bytes_ = 0;
  /// The steps since the last row with a value.
  double pause_ = 0;
};

}  // namespace

std::vector<Stretch> read_stretches(const Observations& table, const TableSummary& summary) {
  const Index nodes = summary.moments.nodes();
  const Indices chosen =
      sample_runs(summary.length, std::max(sampled_values / nodes, 10 * nodes), sampled_runs);
  StretchCollector collector(nodes, summary.clock);
  Ticker ticker(summary.clock);
  auto next = chosen.begin();
  table.for_each_row([&](std::span<const double> row, Index place) {
    const Tick tick = ticker.next(summary.clock.format ? table.label() : "");
    if (next == chosen.end() || place != *next) return;
    collector.add(summary.columns.standardised(row), tick);
    if (++next != chosen.end() && *next != place + 1) collector.cut();
  });
  return collector.finish();
}

TimedRows joined(const std::vector<Stretch>& stretches) {
  Index count = 0;
  for (const Stretch& stretch : stretches) count += stretch.times.size();
  TimedRows all{Matrix(count, stretches.front().rows.cols()), Array(count)};
  count = 0;
  for (const auto& [rows, times] : stretches) {
    all.rows.middleRows(count, rows.rows()) = rows;
    all.times.segment(count, rows.rows()) = times;
    count += rows.rows();
  }
  return all;
}

}  // namespace figlearn::series
