#include <gmock/gmock.h>

#include "stats/columns.hpp"
#include "stats/running.hpp"
#include "support/signals.hpp"

namespace figlearn::testing {
namespace {

TEST(NormalScores, AreTheQuantilesOfTheMeanRanksAndKeepGaps) {
  const Matrix scores = normal_scores(Matrix{{7}, {gap_value}, {1e9}, {-3}, {7}});
  // The ranks 1, 2.5, 2.5 and 4 are symmetric about the middle.
  EXPECT_LT(largest_difference(zero_filled(scores), std::sqrt(2) * Matrix{{0}, {0}, {1}, {-1}, {0}}), 1e-12);
  EXPECT_TRUE(is_gap(scores(1, 0)));
}

TEST(Columns, PassOverGapsInTheirMomentsAndQuantiles) {
  const Matrix rows{
      {1, 5, gap_value}, {gap_value, 5, gap_value}, {4, 5, gap_value}, {7, gap_value, gap_value}};
  EXPECT_TRUE(identical(column_means(rows), Array{{4, 5, 0}}));
  EXPECT_LT(largest_difference(column_deviations(rows), Array{{std::sqrt(6), 0, 0}}), 1e-15);
  EXPECT_DOUBLE_EQ(standard_columns(rows)(3, 0), 3 / std::sqrt(6));
  EXPECT_EQ(standard_columns(rows)(0, 1), 0);
  EXPECT_DOUBLE_EQ(known_quantile(rows.col(0), 0.75), 5.5);
  EXPECT_TRUE(identical(shared_rows(rows), Matrix{{3, 2, 0}, {2, 3, 0}, {0, 0, 0}}));
}

TEST(LookNormal, PassesGaussianColumnsAndNotOneThatIsSkewed) {
  Random random(1);
  Matrix rows = white_noise(1000, 8, random);
  EXPECT_TRUE(look_normal(standard_columns(rows), Array::Zero(8)));
  rows.col(3) = (0.5 * rows.col(3).array()).exp();
  EXPECT_FALSE(look_normal(standard_columns(rows), Array::Zero(8)));
}

TEST(Running, SumsAndMediansAreThoseOfTheValuesWithinReach) {
  const Array series{{1, 2, gap_value, 100, 5, 6}};
  EXPECT_TRUE(identical(running_sum(series, 1), Array{{3, 3, 102, 105, 111, 11}}));
  EXPECT_TRUE(identical(running_median(series, 2, 1).tail(2), Array{{6, 6}}));
}

TEST(LeastSquares, FindALineAcrossGaps) {
  const Vector times{{0, 1, 2, 3, 4}};
  Matrix basis(5, 2);
  basis << Vector::Ones(5), times;
  const Matrix column = (Vector{{1, -1, gap_value, -1, 1}} + 2 * times).array() + 3;
  EXPECT_LT(largest_difference(least_squares(basis, column, 0), Vector{{3, 2}}), 1e-12);
}

}  // namespace
}  // namespace figlearn::testing
