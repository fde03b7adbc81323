#include "base/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace figlearn {

void RunningMean::add(double value) {
  if (!std::isfinite(value)) return;
  const double deviation = value - mean_;
  mean_ += deviation / static_cast<double>(++count_);
  squared_deviations_ += deviation * (value - mean_);
}

double RunningMean::mean() const {
  return count_ == 0 ? NAN : mean_;
}

double RunningMean::variance() const {
  return count_ < 2 ? NAN : squared_deviations_ / static_cast<double>(count_ - 1);
}

double RunningMean::margin() const {
  if (count_ < 2) return NAN;
  const auto count = static_cast<double>(count_);
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  const boost::math::students_t_distribution<double, InDoubles> student(count - 1);
  return boost::math::quantile(student, 0.975) * std::sqrt(variance() / count);
}

double quantile(std::span<double> values, double share) {
  if (values.empty()) return NAN;
  const double place = share * static_cast<double>(values.size() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(place);
  std::nth_element(values.begin(), below, values.end());
  if (below + 1 == values.end()) return *below;
  return std::lerp(*below, *std::min_element(below + 1, values.end()), place - std::floor(place));
}

double normal_quantile(double share) {
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return boost::math::quantile(boost::math::normal_distribution<double, InDoubles>(), share);
}

}  // namespace figlearn
