#include "linalg/gaussian.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "tables.hpp"

namespace figlearn::testing {
namespace {

/// Conditions on one known value after another, which needs no factorisation.
void condition_one_by_one(const Array& row, Vector& mean, Matrix& covariance) {
  for (Index k = 0; k < row.size(); ++k) {
    if (is_gap(row[k])) continue;
    const Vector column = covariance.col(k);
    mean += column * (row[k] - mean[k]) / column[k];
    covariance -= column * column.transpose() / column[k];
  }
}

RC_GTEST_PROP(Conditional, AgreesWithConditioningOneValueAtATime, (std::uint64_t seed)) {
  const auto n = *rc::gen::inRange<Index>(1, 14);
  Random random(seed);
  const Matrix prior = gram(white_noise(n + 5, n, random));
  const double gap_share = random.uniform();
  Array row = with_gaps(white_noise(n, 1, random), gap_share, seed + 1);
  Vector mean = Vector::Zero(n);
  Matrix covariance = prior;
  condition_one_by_one(row, mean, covariance);

  Gaussian gaussian(prior);
  const Conditional conditional(gaussian, Pattern(row));
  const Pattern& pattern = conditional.pattern();
  const Matrix means = conditional.means(row(pattern.known).transpose());
  conditional.fill(row);
  RC_ASSERT(largest_difference(row(pattern.hidden), mean(pattern.hidden)) < 1e-9);
  RC_ASSERT(largest_difference(means.transpose(), mean(pattern.hidden)) < 1e-9);
  RC_ASSERT(largest_difference(conditional.variances(), covariance.diagonal()(pattern.hidden)) < 1e-9);
  CovarianceSum sum(gaussian);
  sum.add(conditional, 3);
  RC_ASSERT((sum.total() - 3 * covariance).norm() < 1e-8);
}

TEST(Conditional, RefusesACovarianceThatIsNotPositiveDefinite) {
  Gaussian gaussian(Matrix::Ones(3, 3));
  EXPECT_THROW(Conditional(gaussian, Pattern(Array{{1, 2, gap_value}})), std::runtime_error);
}

TEST(Pattern, MatchesOnlyRowsWithTheSameGaps) {
  const Pattern pattern(Array{{1, gap_value, 3}});
  EXPECT_TRUE(pattern.matches(Array{{7, gap_value, 8}}));
  EXPECT_FALSE(pattern.matches(Array{{7, 0, 8}}));
  EXPECT_FALSE(pattern.matches(Array{{7, gap_value, gap_value}}));
}

}  // namespace
}  // namespace figlearn::testing
