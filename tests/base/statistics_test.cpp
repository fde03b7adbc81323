#include "base/statistics.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace figlearn {
namespace {

RunningMean mean_of(const std::vector<double>& values) {
  RunningMean mean;
  for (const double value : values) mean.add(value);
  return mean;
}

TEST(RunningMean, MatchesTheClosedFormsOfStudentsT) {
  // With one degree of freedom t is Cauchy; with two its quantile is a·√(2/(1 - a²)) for a = 2p - 1.
  EXPECT_NEAR(mean_of({1, 3}).margin(), std::tan(0.475 * std::numbers::pi), 1e-12);
  EXPECT_NEAR(mean_of({1, 2, 3}).margin(), 0.95 * std::sqrt(2 / (1 - 0.95 * 0.95) / 3), 1e-12);
}

TEST(RunningMean, TestsAgainstZeroByCauchysClosedForm) {
  EXPECT_NEAR(mean_of({1, 3}).p_of_zero(), 1 - 2 * std::atan(2) / std::numbers::pi, 1e-12);
  EXPECT_EQ(mean_of({0, 0, 0}).p_of_zero(), 1);
  EXPECT_EQ(mean_of({-2, -2}).p_of_zero(), 0);
}

TEST(RunningMean, WeighsValuesWhateverTheWeightsScale) {
  RunningMean equal;
  for (const double value : {1, 2, 6}) equal.add(value, 0.01);
  EXPECT_NEAR(equal.margin(), mean_of({1, 2, 6}).margin(), 1e-12);
  RunningMean unequal;
  unequal.add(1, 3);
  unequal.add(5, 1);
  EXPECT_DOUBLE_EQ(unequal.mean(), 2);
}

TEST(RunningMean, KeepsItsDigitsBesideALargeMean) {
  EXPECT_NEAR(mean_of({1e9 + 1, 1e9 + 2, 1e9 + 3}).margin(), mean_of({1, 2, 3}).margin(), 1e-9);
}

TEST(RunningMean, SaysNothingThatTooFewValuesCannotTell) {
  EXPECT_TRUE(std::isnan(mean_of({}).mean()));
  EXPECT_EQ(mean_of({NAN, 4}).mean(), 4);
  EXPECT_TRUE(std::isnan(mean_of({NAN, 4}).margin()));
}

RC_GTEST_PROP(Quantile, InterpolatesTheSortedValues, (const std::vector<short>& numbers)) {
  RC_PRE(numbers.size() > 1U);
  std::vector<double> values(numbers.begin(), numbers.end());
  std::vector<double> sorted = values;
  std::sort(sorted.begin(), sorted.end());
  const auto k = *rc::gen::inRange<std::size_t>(0, values.size() - 1);
  const double share = (static_cast<double>(k) + 0.25) / static_cast<double>(values.size() - 1);
  RC_ASSERT(std::abs(quantile(values, share) - (0.75 * sorted[k] + 0.25 * sorted[k + 1])) < 1e-6);
  RC_ASSERT(quantile(values, 1) == sorted.back());
}

}  // namespace
}  // namespace figlearn
