#include "model/fill_record.hpp"

#include <algorithm>

namespace figlearn {
namespace {

constexpr std::size_t most_examples = 12;
constexpr std::size_t most_drawn_values = 4'000'000;
constexpr Index most_drawn_nodes = 8;

}  // namespace

void FillRecord::add(const FilledRow& row, std::size_t number, std::span<const double> truth) {
  const auto most_drawn_rows = std::clamp<std::size_t>(most_drawn_values / row.known.size(), 8, 400);
  const std::size_t rows_before_gaps = most_drawn_rows * 3 / 8;
  const std::size_t scored = tally_.rows();
  if (!truth.empty()) {
    Array near = as_array(truth);
    for (const Angle& angle : angles_)
      near[angle.column] = angle.near(near[angle.column], row.values[angle.column]);
    tally_.add(values_of(row.known), values_of(row.values), values_of(row.deviations), values_of(near));
  }
  const bool wants_example = examples_.size() < most_examples && (truth.empty() || tally_.rows() > scored);
  if (!wants_example && rows_.size() == most_drawn_rows) return;

  const Array true_row =
      truth.empty() ? Array(Array::Constant(row.known.size(), gap_value)) : as_array(truth);
  const Indices& nodes = columns_.nodes;
  const bool has_gap = row.known(nodes).hasNaN();
  if (wants_example && has_gap) {
    examples_.push_back({row.label.empty() ? "row " + std::to_string(number) : row.label, row.known(nodes),
                         row.values(nodes), true_row(nodes)});
  }
  if (rows_.size() == most_drawn_rows) return;
  has_gap_ = has_gap_ || has_gap;
  rows_.emplace_back(row, true_row);
  if (row.label.empty()) rows_.back().first.label = std::to_string(number);
  if (!has_gap_ && rows_.size() > rows_before_gaps) rows_.pop_front();
}

std::optional<SeriesExample> FillRecord::series(const FillPlan& plan) const {
  if (!has_gap_ || !plan.timing || !plan.places.empty()) return std::nullopt;
  const series::Direction direction = plan.timing->clock.direction;
  Array gaps = Array::Zero(std::ssize(columns_.nodes));
  for (const auto& [row, truth] : rows_) gaps += row.known(columns_.nodes).isNaN().cast<double>();
  Indices nodes = indices_where(gaps > 0);
  std::ranges::stable_sort(nodes, std::greater<>(), [&](Index i) { return gaps[i]; });
  nodes.resize(std::min(std::ssize(nodes), most_drawn_nodes));
  Indices columns;
  for (const Index i : nodes) columns.push_back(columns_.nodes[i]);

  const Index count = std::ssize(rows_);
  const Matrix blank = Matrix::Zero(count, std::ssize(nodes));
  SeriesExample example{nodes, {}, blank, blank, blank, blank};
  for (Index t = 0; t < count; ++t) {
    const auto& [row, truth] = rows_[direction == series::Direction::oldest_first ? t : count - 1 - t];
    example.labels.push_back(row.label);
    example.known.row(t) = row.known(columns);
    example.inferred.row(t) = row.values(columns);
    example.deviations.row(t) = row.deviations(columns);
    example.truth.row(t) = truth(columns);
  }
  return example;
}

}  // namespace figlearn
