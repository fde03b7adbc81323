#include "table/survey.hpp"

#include <algorithm>

#include "stats/covariance.hpp"

namespace figlearn {

double ColumnSummary::add(double value) {
  if (count_++ == 0) first_ = lowest_.value = highest_.value = value;
  const double offset = value - first_;
  sum_ += offset;
  squares_ += offset * offset;
  if (value < lowest_.value) lowest_ = {value};
  if (value > highest_.value) highest_ = {value};
  for (Extreme* extreme : {&lowest_, &highest_}) {
    if (value != extreme->value) continue;
    ++extreme->count;
    if (value != last_) ++extreme->visits;
  }
  if (levels_.size() <= most_levels && value != last_ && std::ranges::find(levels_, value) == levels_.end())
    levels_.push_back(value);
  is_whole_ = is_whole_ && value == std::floor(value);
  last_ = value;
  return offset;
}

double ColumnSummary::mean() const {
  return first_ + sum_ / static_cast<double>(count_);
}

double ColumnSummary::variance() const {
  const auto count = static_cast<double>(count_);
  return (squares_ - sum_ * (sum_ / count)) / (count - 1);
}

bool ColumnSummary::varies() const {
  return std::max(highest_.value - first_, first_ - lowest_.value) >
         4 * std::numeric_limits<double>::epsilon() * std::abs(first_);
}

Survey survey_table(const Observations& table, bool wants_moments) {
  const std::size_t width = table.columns.size();
  Survey survey{std::vector<ColumnSummary>(width)};
  series::ClockFinder labels(table.is_headed_as_time);
  std::optional<RunningMoments> sums;
  if (wants_moments) sums.emplace(width);
  Array offsets(width);
  table.rows([&](std::span<const double> row) {
    if (++survey.length <= series::ClockFinder::most_labels && table.label) labels.add(table.label());
    if (std::ranges::all_of(row, is_gap)) return;
    ++survey.rows;
    bool has_gaps = false;
    for (std::size_t j = 0; j < width; ++j) {
      ColumnSummary& column = survey.columns[j];
      offsets[j] = is_gap(row[j]) ? 0 : column.add(row[j]);
      has_gaps |= column.count() != 0 && column.count() != survey.rows;
    }
    if (has_gaps) sums.reset();
    if (sums) sums->add(offsets);
  });
  survey.clock = table.label ? labels.result() : series::Clock{.direction = table.direction};
  if (sums && survey.rows > 1) {
    survey.moments = sums->moments();
    for (std::size_t j = 0; j < width; ++j) survey.moments->mean[j] += survey.columns[j].first();
  }
  return survey;
}

}  // namespace figlearn
