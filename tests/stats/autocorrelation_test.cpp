#include <gmock/gmock.h>

#include "graph/pairs.hpp"
#include "source/breaks.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/granger.hpp"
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

TEST(WithoutTrend, LeavesWhatIsOrthogonalToALineAcrossGaps) {
  const Vector rest{{1, -1, gap_value, -1, 1}};
  const Matrix left = without_trend(rest + Vector::LinSpaced(5, 3, 11));
  EXPECT_LT(largest_difference(left(Indices{0, 1, 3, 4}, 0), Vector{{1, -1, -1, 1}}), 1e-12);
}

TEST(GrangerTests, GiveTheTValuesOfLeastSquares) {
  Random random(5, 1);
  Matrix rows = white_noise(3000, 3, random);
  add_autocorrelation(rows, 0.5);
  rows.col(2).tail(2998) += 0.3 * rows.col(0).head(2998);
  const GrangerTests tests = granger_tests(rows);
  ASSERT_EQ(tests.lags, 5);
  EXPECT_EQ(tests.lag(0, 2), 2);
  EXPECT_EQ(tests.is_clear(0, 2), 1);
  EXPECT_EQ(tests.is_clear.sum(), 1);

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
