#include <gtest/gtest.h>

#include <numbers>

#include "model/series/series_filler.hpp"
#include "model/series/series_fit.hpp"
#include "support/series.hpp"

namespace figlearn::series {
namespace {

using testing::largest_difference;

TEST(SeriesFiller, GivesTheSameInSmallWindowsAsInOne) {
  Random random(1);
  const SeriesModel series_model{
      random_dynamics(3, 2, random), {}, 0, false, Array::Zero(3), Array::Ones(3), Array::Ones(3),
      Array::Constant(3, 1e9)};
  const Matrix rows = with_mixed_gaps(white_noise(1200, 3, random), random);
  for (const Direction direction : {Direction::oldest_first, Direction::newest_first}) {
    const auto fill = [&](double window_rows) {
      Matrix filled(rows.rows(), 6);
      Index t = 0;
      SeriesFiller filler(
          series_model, {{std::nullopt, 1, direction}, {}},
          [&](const SmoothedRow& row) {
            filled.row(t++) << row.means.transpose(), row.deviations.transpose();
          },
          window_rows * bytes_to_smooth(3, 1, 2));
      for (Index k = 0; k < rows.rows(); ++k) filler.add(rows.row(k), "");
      EXPECT_EQ(t > 0, window_rows < rows.rows());
      filler.finish();
      return filled;
    };
    EXPECT_LT(largest_difference(fill(300), fill(1e6)), 1e-8);
  }
}

TEST(FitSeries, RecoversATransitionAndACycleAcrossGaps) {
  constexpr Index count = 3000;
  Random random(2);
  const Matrix transition{{0.8, 0, 0}, {0.4, 0.5, 0}, {0, -0.3, 0.6}};
  const Array times = Array::LinSpaced(count, 0, count - 1);
  const Matrix cycle = Vector(3 * (2 * std::numbers::pi / 37.5 * times).sin()) * Eigen::RowVector3d(1, -1, 0);
  const Matrix rows = run_forward(transition, white_noise(count, 3, random)) + cycle;
  Monitor silent;
  const SeriesModel series_model = fit_series({{with_mixed_gaps(rows, random), times}}, {},
                                              Matrix::Zero(3, 3), gram(rows) / count, silent);
  EXPECT_LT(largest_difference(series_model.dynamics.coefficients.rightCols(3), transition), 0.12);
  ASSERT_EQ(series_model.cycles.size(), 1);
  EXPECT_LT(largest_difference(series_model.cycles[0].at(times), cycle), 0.8);
  EXPECT_LT((series_model.spreads - 1).abs().maxCoeff(), 0.2);
  EXPECT_NEAR(
      match_phases(series_model.cycles, rows.middleRows(510, 200), times.head(200), Array::Constant(3, 2))[0],
      std::fmod(510, 37.5), 1.5);
}

TEST(FitSeries, FindsThePersistenceOfNodesThatAreReadInTurn) {
  constexpr Index count = 2000;
  Random random(3);
  Matrix rows = run_forward(0.9 * Matrix::Identity(2, 2), white_noise(count, 2, random));
  const Matrix covariance = gram(rows) / count;
  for (Index t = 0; t < count; ++t) rows(t, t % 2) = gap_value;
  Monitor silent;
  const SeriesModel series_model =
      fit_series({{rows, Array::LinSpaced(count, 0, count - 1)}}, {}, Matrix::Zero(2, 2), covariance, silent);
  EXPECT_GT(series_model.dynamics.coefficients.rightCols(2).diagonal().minCoeff(), 0.5);
}

}  // namespace
}  // namespace figlearn::series
