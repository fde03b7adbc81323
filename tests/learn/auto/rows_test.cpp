// The steps that read the rows, against closed forms.

#include <gtest/gtest.h>

#include "base/gaps.hpp"
#include "learn/auto/columns.hpp"
#include "learn/auto/lags.hpp"
#include "learn/auto/memory.hpp"
#include "learn/auto/scatter.hpp"
#include "learn/auto/wild_cells.hpp"
#include "source/breaks.hpp"
#include "tables.hpp"

namespace figlearn::automatic {
namespace {

TEST(NormalScores, AreTheQuantilesOfTheMeanRanksAndKeepGaps) {
  const Matrix scores = normal_scores(Matrix{{7}, {gap_value}, {1e9}, {-3}, {7}});
  // The ranks 1, 2.5, 2.5 and 4 are symmetric about the middle.
  EXPECT_LT(largest_difference(zero_filled(scores), std::sqrt(2) * Matrix{{0}, {0}, {1}, {-1}, {0}}), 1e-12);
  EXPECT_TRUE(is_gap(scores(1, 0)));
}

TEST(Memory, IsThatOfAFirstOrderAutoregression) {
  Random random(1, 1);
  Matrix noise = white_noise(20000, 6, random);
  EXPECT_FALSE(has_memory(noise));
  add_memory(noise, 0.8);
  Matrix rows = heat_on(ring_of(6), noise);
  EXPECT_TRUE(has_memory(rows));
  EXPECT_NEAR(pairs_of(variance_inflation(rows)).mean(), (1 + 0.64) / (1 - 0.64), 0.2);
  remove_cells(rows, 0.1, random);
  EXPECT_NEAR(autocorrelations(rows, 1).mean(), 0.8, 0.01);
  EXPECT_NEAR(carry_over(rows, 1), 0.8, 0.01);
  EXPECT_NEAR(carry_over(rows, 3), 0.512, 0.02);
}

TEST(RobustScatter, FindsTheShapeUnderHeavyTailsAndGaps) {
  Random random(2, 1);
  Monitor silent;
  const Matrix shape = correlation_of(gram(heat_on(ring_of(12), Matrix::Identity(12, 12))));
  Matrix noise = white_noise(4000, 12, random);
  EXPECT_FALSE(robust_scatter(heat_on(ring_of(12), noise), silent).degrees_of_freedom);
  make_tails_heavy(noise, 3, random);
  Matrix rows = heat_on(ring_of(12), noise);
  remove_cells(rows, 0.2, random);
  const RobustScatter fit = robust_scatter(rows, silent);
  EXPECT_NEAR(fit.degrees_of_freedom.value_or(0), 3, 0.5);
  // About three and a half standard errors.
  EXPECT_LT(largest_difference(correlation_of(fit.covariance), shape), 0.075);
}

TEST(WildCells, AreToldFromALoudRowAndFromAStepThatLasts) {
  Random random(3, 1);
  Monitor silent;
  Matrix noise = white_noise(600, 10, random);
  noise.row(300) *= 12;
  add_memory(noise, 0.95);
  Matrix rows = heat_on(ring_of(10), noise);
  rows.col(7).tail(100).array() += 4;
  // Each is within three deviations of its column, and far from its neighbours.
  for (const Index t : {0, 100, 599}) rows(t, 2) += 2;
  std::vector<std::pair<Index, Index>> found;
  for (const WildCell& cell : set_wild_cells_aside(rows, true, 6, silent)) {
    found.emplace_back(cell.row, cell.node);
    EXPECT_NEAR(cell.error, 2, 0.8);
  }
  EXPECT_EQ(found, (decltype(found){{0, 2}, {100, 2}, {599, 2}}));
  EXPECT_EQ(rows.array().isNaN().count(), 3);
}

TEST(WildCells, LeaveRareEventsAlone) {
  Random random(4, 1);
  Monitor silent;
  Matrix rows = white_noise(500, 6, random);
  rows.col(0).setZero();
  for (const Index row : {17, 230, 400}) rows(row, 0) = 10;
  EXPECT_TRUE(set_wild_cells_aside(rows, false, 6, silent).empty());
}

TEST(Lags, GiveTheTValuesOfLeastSquares) {
  Random random(5, 1);
  Matrix rows = white_noise(3000, 3, random);
  add_memory(rows, 0.5);
  rows.col(2).tail(2998) += 0.3 * rows.col(0).head(2998);
  const LagReadings readings = read_lags(rows);
  ASSERT_EQ(readings.lags, 5);
  EXPECT_EQ(readings.lag(0, 2), 2);
  EXPECT_EQ(readings.is_clear(0, 2), 1);
  EXPECT_EQ(readings.is_clear.sum(), 1);

  Matrix past(2995, 15);
  for (Index k = 0; k < 5; ++k) past.middleCols(3 * k, 3) = rows.middleRows(4 - k, 2995);
  const Vector now = rows.col(2).tail(2995);
  const Matrix inverse = Gaussian(gram(past)).precision();
  const Vector coefficients = inverse * (past.transpose() * now);
  const double variance = (now - past * coefficients).squaredNorm() / (2995 - 15);
  EXPECT_NEAR(readings.strongest(0, 2), coefficients[3] / std::sqrt(variance * inverse(3, 3)), 0.01);
}

}  // namespace
}  // namespace figlearn::automatic
