#include "stats/running.hpp"

#include <algorithm>

#include "base/gaps.hpp"

namespace figlearn {

Array running_median(const Array& series, Index reach, Index stride) {
  const Index length = series.size();
  std::vector<double> values;
  const auto median_at = [&](Index t) {
    values.assign(series.data() + std::max<Index>(0, t - reach),
                  series.data() + std::min(length, t + reach + 1));
    std::erase_if(values, [](double value) { return is_gap(value); });
    if (values.empty()) return gap_value;
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
  };
  Array medians(length);
  double left = median_at(0);
  for (Index start = 0; start < length; start += stride) {
    const double right = median_at(start + stride);
    for (Index t = start; t < std::min(length, start + stride); ++t)
      medians[t] = left + (right - left) * static_cast<double>(t - start) / stride;
    left = right;
  }
  return medians;
}

Array sums_before(const Array& series) {
  Array sums = Array::Zero(series.size() + 1);
  for (Index t = 0; t < series.size(); ++t) sums[t + 1] = sums[t] + (is_gap(series[t]) ? 0 : series[t]);
  return sums;
}

Array running_sum(const Array& series, Index reach) {
  const Index length = series.size();
  const Array before = sums_before(series);
  Array sums(length);
  for (Index t = 0; t < length; ++t)
    sums[t] = before[std::min(length, t + reach + 1)] - before[std::max<Index>(0, t - reach)];
  return sums;
}

}  // namespace figlearn
