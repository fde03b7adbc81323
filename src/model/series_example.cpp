#include "model/series_example.hpp"

#include <algorithm>
#include <numeric>

namespace figlearn {
namespace {

constexpr std::size_t most_drawn_rows = 400;
constexpr std::size_t rows_before_gaps = 150;
constexpr Index most_drawn_nodes = 8;

}  // namespace

void SeriesExampleMaker::add(const FilledRow& row, std::span<const double> truth) {
  ++count_;
  if (rows_.size() == most_drawn_rows) return;
  has_gap_ = has_gap_ || row.known(columns_.nodes).hasNaN();
  rows_.emplace_back(row, as_array(truth));
  if (row.label.empty()) rows_.back().first.label = std::to_string(count_);
  if (!has_gap_ && rows_.size() > rows_before_gaps) rows_.pop_front();
}

std::optional<SeriesExample> SeriesExampleMaker::result(series::Direction direction) const {
  if (!has_gap_) return std::nullopt;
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
