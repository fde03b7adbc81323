#include "model/survey.hpp"

#include <algorithm>

#include "model/scatter.hpp"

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

std::size_t sample_capacity(std::size_t columns) {
  return std::max((std::size_t{1} << 20) / std::max<std::size_t>(columns, 16), 4 * columns);
}

Survey survey_rows(const RowSource& source, std::size_t columns, std::size_t capacity) {
  Survey survey{std::vector<ColumnSummary>(columns), RowSample(columns, capacity)};
  std::optional<Scatter> scatter(columns);
  Array offsets(columns);
  Index place = -1;
  source([&](std::span<const double> row) {
    ++place;
    if (std::ranges::all_of(row, is_gap)) return;
    if (++survey.rows <= capacity) survey.places.push_back(place);
    bool has_gaps = false;
    for (std::size_t j = 0; j < columns; ++j) {
      ColumnSummary& column = survey.columns[j];
      offsets[j] = is_gap(row[j]) ? 0 : column.add(row[j]);
      has_gaps |= column.count() != 0 && column.count() != survey.rows;
    }
    if (has_gaps) scatter.reset();
    if (scatter) scatter->add(offsets);
    survey.sample.add(row);
  });
  if (scatter && survey.rows > 1) {
    survey.moments = scatter->moments();
    for (std::size_t j = 0; j < columns; ++j) survey.moments->mean[j] += survey.columns[j].first();
  }
  return survey;
}

}  // namespace figlearn
