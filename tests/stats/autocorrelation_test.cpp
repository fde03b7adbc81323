#include <gmock/gmock.h>

#include "graph/pairs.hpp"
#include "source/breaks.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/granger.hpp"
#include "stats/lag_screen.hpp"
#include "support/signals.hpp"

namespace figlearn::testing {
namespace {

TEST(Autocorrelation, IsThatOfAFirstOrderAutoregression) {
  Random random(1, 1);
  Matrix noise = white_noise(20000, 6, random);
  EXPECT_FALSE(are_autocorrelated(noise));
  add_autocorrelation(noise, 0.8);
  Matrix rows = heat_on(ring_graph(6), noise);
  EXPECT_TRUE(are_autocorrelated(rows));
  EXPECT_NEAR(pairs_of(variance_inflation(rows)).mean(), (1 + 0.64) / (1 - 0.64), 0.2);
  remove_cells(rows, 0.1, random);
  EXPECT_NEAR(autocorrelations(rows, 1).mean(), 0.8, 0.01);
  EXPECT_NEAR(ar_coefficient(rows, 1), 0.8, 0.01);
  EXPECT_NEAR(ar_coefficient(rows, 3), 0.512, 0.02);
}

TEST(RowsFollow, SeesThroughUnitsEmptyRowsAndAnOutlier) {
  Random random(2);
  Matrix noise = white_noise(2000, 3, random);
  const auto recorded = [](const Matrix& signals) {
    Matrix rows = Matrix::Constant(2 * signals.rows(), signals.cols(), gap_value);
    for (Index t = 0; t < signals.rows(); ++t) rows.row(2 * t) = 1e6 + 1e3 * signals.row(t).array();
    rows(500, 1) += 1e5;
    return rows;
  };
  EXPECT_FALSE(rows_follow(recorded(noise)));
  add_autocorrelation(noise, 0.3);
  EXPECT_TRUE(rows_follow(recorded(noise)));
}

TEST(RowsFollow, OnAFewWideRowsButNotInRareEvents) {
  Random random(3);
  Matrix rows = white_noise(20, 80, random);
  EXPECT_FALSE(rows_follow(rows));
  add_autocorrelation(rows, 0.5);
  EXPECT_TRUE(rows_follow(rows));
  EXPECT_FALSE(rows_follow((white_noise(2000, 20, random).array() > 2.3).cast<double>()));
}

TEST(VarianceInflation, IsTheVarianceOfACorrelationOverAllShifts) {
  Random random(4);
  Matrix rows = white_noise(256, 2, random);
  rows.colwise() += Vector(2 * Array::LinSpaced(256, 0, 60).sin());
  rows = standard_columns(rows);
  double squares = 0;
  for (Index shift = 0; shift < 256; ++shift)
    squares += std::pow(rows.col(0).dot(Vector(rows.col(1).replicate(2, 1)).segment(shift, 256)) / 256, 2);
  EXPECT_GT(squares, 10) << "white noise gives 1";
  EXPECT_NEAR(variance_inflation(rows)(0, 1), squares, 0.02 * squares);
}

TEST(LagScreen, TellsADirectEffectFromOneThatIsPassedOn) {
  Random random(6, 1);
  Monitor silent;
  Matrix rows = white_noise(4000, 4, random);
  rows.col(1).tail(3993) += 0.75 * rows.col(0).head(3993);
  rows.col(2).tail(3988) -= 0.6 * rows.col(1).head(3988);
  const LagScreen screen = screen_lags(rows, 40, silent);
  EXPECT_EQ(screen.lag(0, 1), 7);
  EXPECT_EQ(screen.lag(1, 2), 12);
  // Each effect has 0.75 of its target's own noise.
  EXPECT_NEAR(screen.effect(0, 1), 0.6, 0.03);
  EXPECT_NEAR(screen.effect(1, 2), -0.6, 0.03);
  EXPECT_EQ((screen.score.array().abs() > chance_level(12)).count(), 2);
}

TEST(OwnInnovations, AreTheNoiseThatDroveAnAutoregression) {
  Random random(7, 1);
  const Matrix noise = white_noise(5000, 2, random);
  Matrix rows = noise;
  add_autocorrelation(rows, 0.8);
  rows(100, 1) = gap_value;
  const Matrix found = own_innovations(rows);
  EXPECT_LT(largest_difference(found.bottomRows(4800), 0.6 * noise.bottomRows(4800)), 0.1);
  EXPECT_EQ(found.bottomRows(4950).array().isNaN().count(), 2);
}

TEST(GrangerTests, GiveTheTValuesOfLeastSquares) {
  Random random(5, 1);
  Matrix rows = white_noise(3000, 3, random);
  add_autocorrelation(rows, 0.5);
  rows.col(2).tail(2998) += 0.3 * rows.col(0).head(2998);
  const GrangerTests tests = granger_tests(rows, 9);
  ASSERT_EQ(tests.lags, 5);

  Matrix past(2995, 15);
  for (Index k = 0; k < 5; ++k) past.middleCols(3 * k, 3) = rows.middleRows(4 - k, 2995);
  const Vector now = rows.col(2).tail(2995);
  const Matrix inverse = Gaussian(gram(past)).precision();
  const Vector coefficients = inverse * (past.transpose() * now);
  const double variance = (now - past * coefficients).squaredNorm() / (2995 - 15);
  EXPECT_NEAR(tests.strongest(0, 2), coefficients[3] / std::sqrt(variance * inverse(3, 3)), 0.01);
}

}  // namespace
}  // namespace figlearn::testing
