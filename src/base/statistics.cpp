#include "base/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace figlearn {
namespace {

using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using Student = boost::math::students_t_distribution<double, InDoubles>;

}  // namespace

void RunningMean::add(double value, double weight) {
  if (!std::isfinite(value)) return;
  ++count_;
  weight_ += weight;
  squared_weights_ += weight * weight;
  const double deviation = value - mean_;
  mean_ += deviation / (weight_ / weight);
  squared_deviations_ += weight * deviation * (value - mean_);
}

double RunningMean::mean() const {
  return count_ == 0 ? NAN : mean_;
}

double RunningMean::variance() const {
  return count_ < 2 ? NAN : squared_deviations_ / (weight_ - squared_weights_ / weight_);
}

double RunningMean::margin() const {
  if (count_ < 2) return NAN;
  const double count = effective_count();
  return student_quantile(0.975, std::max(count - 1, 1.0)) * std::sqrt(variance() / count);
}

double RunningMean::p_of_zero() const {
  if (count_ < 2) return NAN;
  const double count = effective_count();
  const double statistic = std::abs(mean_) / std::sqrt(variance() / count);
  if (!std::isfinite(statistic)) return mean_ == 0 ? 1 : 0;
  return 2 * boost::math::cdf(Student(std::max(count - 1, 1.0)), -statistic);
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
  return boost::math::quantile(boost::math::normal_distribution<double, InDoubles>(), share);
}

double student_quantile(double share, double degrees) {
  return boost::math::quantile(Student(degrees), share);
}

}  // namespace figlearn
