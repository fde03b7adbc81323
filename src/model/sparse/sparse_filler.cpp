#include "model/sparse/sparse_filler.hpp"

#include <deque>

#include "linalg/parallel.hpp"
#include "model/sparse/block_filler.hpp"

namespace figlearn {
namespace {

struct WaitingRow {
  std::string label;
  Array known;
  double time = 0;
};

using WaitingRows = std::deque<WaitingRow>;

SingleMatrix standard_block(const Columns& columns, const Array& units, const WaitingRows& rows) {
  constexpr double farthest = 1e15;  // Sums of such still fit single precision.
  SingleMatrix values(units.size(), rows.size());
  for (Index t = 0; t < values.cols(); ++t) {
    const Array standard = (columns.of_nodes(values_of(rows[t].known)) - columns.mean) / units;
    values.col(t) = standard.unaryExpr([=](double value) { return std::clamp(value, -farthest, farthest); })
                        .cast<float>();
  }
  return values;
}

/// Hands on the rows from `first` to before `end`.
void fill_waiting_rows(const Columns& columns, const FillPlan& plan, const WaitingRows& rows, Index first,
                       Index end, const std::function<void(FilledRow&)>& hand_on) {
  const Array units = columns.scale * plan.sparse->deviations;
  Array times(plan.timing ? rows.size() : 0);
  for (Index t = 0; t < times.size(); ++t) times[t] = rows[t].time;
  const BlockFiller filler(*plan.sparse, standard_block(columns, units, rows), std::move(times));
  // Node by node, since each one's correlations then stay in the cache.
  SingleMatrix means(units.size(), end - first);
  SingleMatrix deviations(units.size(), end - first);
  in_runs(units.size(), 16 * (end - first), [&](Index start, Index count) {
    for (Index i = start; i < start + count; ++i) {
      for (Index t = first; t < end; ++t) {
        if (!is_gap(rows[t].known[columns.nodes[i]])) continue;
        const CellEstimate cell = filler.at(i, t);
        means(i, t - first) = static_cast<float>(cell.mean);
        deviations(i, t - first) = static_cast<float>(cell.deviation);
      }
    }
  });
  for (Index t = first; t < end; ++t) {
    const Array& known = rows[t].known;
    FilledRow row{rows[t].label, known, known.isNaN().select(columns.constants, known), {}, {}};
    row.deviations = 0 * row.values.abs();
    bool has_gap = false;
    for (Index i = 0; i < units.size(); ++i) {
      const Index j = columns.nodes[i];
      if (!is_gap(known[j])) continue;
      row.values[j] = columns.mean[i] + units[i] * means(i, t - first);
      row.deviations[j] = units[i] * deviations(i, t - first);
      has_gap = true;
    }
    if (has_gap || plan.timing) {
      for (const Index i : filler.outliers(t)) row.outliers.push_back(columns.nodes[i]);
    }
    hand_on(row);
  }
}

}  // namespace

void fill_sparsely(const Columns& columns, const FillPlan& plan, const Observations& table,
                   const std::function<void(FilledRow&)>& hand_on) {
  constexpr Index values_a_block = 1 << 22;  // Budget.
  const Index length =
      std::clamp<Index>(values_a_block / std::ssize(columns.names), 16, plan.timing ? 2048 : 128);
  const Index margin = plan.timing ? length / 4 : 0;
  series::Ticker ticker(plan.timing ? plan.timing->clock : series::Clock());
  WaitingRows rows;
  Index done = 0;
  table.rows([&](std::span<const double> known) {
    std::string label = table.row_label();
    const double time = (rows.empty() ? 0 : rows.back().time) + ticker.next(label).advance;
    rows.push_back({std::move(label), as_array(known), time});
    if (std::ssize(rows) < length) return;
    fill_waiting_rows(columns, plan, rows, done, length - margin, hand_on);
    rows.erase(rows.begin(), rows.end() - 2 * margin);
    done = margin;
  });
  if (std::ssize(rows) > done) fill_waiting_rows(columns, plan, rows, done, std::ssize(rows), hand_on);
}

}  // namespace figlearn
