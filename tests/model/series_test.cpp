#include <fmt/format.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <numbers>

#include "graph/signals.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/products.hpp"
#include "model/series/gap_kinds.hpp"
#include "model/series/memory_fit.hpp"
#include "model/series/series_filler.hpp"
#include "support/matrices.hpp"

namespace figlearn::series {
namespace {

using testing::largest_difference;

Autoregression random_dynamics(Index n, Index order, Random& random) {
  return {0.6 / (order * std::sqrt(n)) * white_noise(n, order * n, random),
          with_ridge(gram(white_noise(n, n, random)), 0.3), with_ridge(gram(white_noise(n, n, random)), 0.3)};
}

/// Of all the values of so many rows, the first `order` of which come before the series. It writes each row
/// as a sum of the shocks so far, and knows nothing of precisions.
Matrix dense_covariance(const Autoregression& model, Index rows) {
  const Index n = model.nodes();
  const Index p = model.order();
  Matrix responses = Matrix::Identity(rows * n, rows * n);
  Matrix shocks = Matrix::Zero(rows * n, rows * n);
  shocks.topLeftCorner(p * n, p * n) = model.start_covariance.replicate(p, p);
  for (Index t = 0; t < rows; ++t) {
    shocks.block(t * n, t * n, n, n) += model.innovation_covariance;
    if (t >= p)
      responses.middleRows(t * n, n) += model.coefficients * responses.middleRows((t - p) * n, p * n);
  }
  return responses * shocks * responses.transpose();
}

Matrix with_mixed_gaps(Matrix rows, Random& random) {
  for (const GapKind kind : {single_cell, outage, whole_row})
    rows = random_gaps(rows.rows(), rows.cols(), kind, 0.15, random).select(gap_value, rows);
  return rows;
}

RC_GTEST_PROP(Smoother, EqualsTheDenseConditional, (std::uint16_t seed)) {
  Random random(seed);
  const Index n = 1 + random.below(4);
  const Index p = 1 + random.below(3);
  const Autoregression model = random_dynamics(n, p, random);
  Matrix rows = padded(with_mixed_gaps(white_noise(2 + random.below(9), n, random), random), p);
  rows(p, 0) = 1;

  const Array values = as_array(values_of(rows));
  const auto [known, hidden] = Pattern(values);
  const Matrix whole = dense_covariance(model, rows.rows());
  const Matrix gain = whole(hidden, known) * Gaussian(whole(known, known)).precision();
  Vector means = values;
  means(hidden) = gain * Vector(values(known));
  Matrix covariance = Matrix::Zero(whole.rows(), whole.rows());
  covariance(hidden, hidden) = whole(hidden, hidden) - gain * whole(known, hidden);
  const Array weights = Array::LinSpaced(rows.rows() - p, 1, 2);
  Matrix of_runs = Matrix::Zero((p + 1) * n, (p + 1) * n);
  for (Index t = 0; t < weights.size(); ++t)
    of_runs += weights[t] * covariance.block(t * n, t * n, of_runs.rows(), of_runs.rows());

  Monitor silent;
  const Smoother forward(model, Direction::oldest_first);
  const Smoothed smoothed = forward.smooth(rows, forward.start(), {true, &weights}, silent);
  RC_ASSERT(largest_difference(as_array(values_of(smoothed.means)), means) < 1e-8);
  RC_ASSERT(largest_difference(as_array(values_of(smoothed.variances)), covariance.diagonal()) < 1e-8);
  RC_ASSERT(largest_difference(smoothed.run_covariance, of_runs) < 1e-7);

  const Smoother backward(model, Direction::newest_first);
  const Smoothed reversed =
      backward.smooth(padded(rows.colwise().reverse(), p), backward.start(), {true}, silent);
  RC_ASSERT(largest_difference(reversed.means.bottomRows(rows.rows()).colwise().reverse(), smoothed.means) <
            1e-8);
  RC_ASSERT(largest_difference(reversed.variances.bottomRows(rows.rows()).colwise().reverse(),
                               smoothed.variances) < 1e-8);
}

Matrix run_forward(const Matrix& transition, Matrix shocks) {
  for (Index t = 1; t < shocks.rows(); ++t) shocks.row(t) += shocks.row(t - 1) * transition.transpose();
  return shocks;
}

TEST(SeriesFiller, GivesTheSameInSmallWindowsAsInOne) {
  Random random(1);
  const Memory memory{
      random_dynamics(3, 2, random), {}, 0, false, Array::Zero(3), Array::Ones(3), Array::Ones(3),
      Array::Constant(3, 1e9)};
  const Matrix rows = with_mixed_gaps(white_noise(1200, 3, random), random);
  for (const Direction direction : {Direction::oldest_first, Direction::newest_first}) {
    const auto fill = [&](double window_rows) {
      Matrix filled(rows.rows(), 6);
      Index t = 0;
      SeriesFiller filler(
          memory, {{std::nullopt, 1, direction}, {}},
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

TEST(FitMemory, RecoversATransitionAndACycleAcrossGaps) {
  constexpr Index count = 3000;
  Random random(2);
  const Matrix transition{{0.8, 0, 0}, {0.4, 0.5, 0}, {0, -0.3, 0.6}};
  const Array times = Array::LinSpaced(count, 0, count - 1);
  const Matrix cycle = Vector(3 * (2 * std::numbers::pi / 37.5 * times).sin()) * Eigen::RowVector3d(1, -1, 0);
  const Matrix rows = run_forward(transition, white_noise(count, 3, random)) + cycle;
  Monitor silent;
  const Memory memory = fit_memory({{with_mixed_gaps(rows, random), times}}, {}, Matrix::Zero(3, 3),
                                   gram(rows) / count, silent);
  EXPECT_LT(largest_difference(memory.dynamics.coefficients.rightCols(3), transition), 0.12);
  ASSERT_EQ(memory.cycles.size(), 1);
  EXPECT_LT(largest_difference(memory.cycles[0].at(times), cycle), 0.8);
  EXPECT_LT((memory.spreads - 1).abs().maxCoeff(), 0.2);
  EXPECT_NEAR(
      match_phases(memory.cycles, rows.middleRows(510, 200), times.head(200), Array::Constant(3, 2))[0],
      std::fmod(510, 37.5), 1.5);
}

TEST(FindRhythms, SeldomFindsOneInRedNoise) {
  Random random(3);
  std::size_t found = 0;
  for (int table = 0; table < 40; ++table) {
    const Matrix rows =
        run_forward((table % 2 == 0 ? 1 : 0.7) * Matrix::Identity(2, 2), white_noise(500, 2, random));
    found += find_rhythms({rows, Array::LinSpaced(500, 0, 499)}, 3600).size();
  }
  EXPECT_LE(found, 1);
}

Clock clock_of(const std::vector<std::string>& labels) {
  ClockSurvey survey;
  for (const std::string& label : labels) survey.add(label);
  return survey.result();
}

TEST(Clock, TakesTheMoreRegularOfTwoReadings) {
  std::vector<std::string> months;
  months.reserve(30);
  for (int k = 0; k < 30; ++k) months.push_back(fmt::format("{}/1/{}", 1 + k % 12, 2000 + k / 12));
  EXPECT_EQ(clock_of(months).format, TimeFormat::month_first);
  EXPECT_EQ(duration_text(clock_of(months).step), "1 month");
  std::ranges::reverse(months);
  EXPECT_EQ(clock_of(months).direction, Direction::newest_first);
  EXPECT_EQ(clock_of({"10/01/2023", "10/02/2023", "10/03/2023"}).step, seconds_a_day);
  EXPECT_EQ(clock_of({"20-01-30", "20-01-31", "20-02-01", "20-02-02"}).step, seconds_a_day);
  EXPECT_FALSE(clock_of({"3", "1", "4", "2", "9", "5"}).format);
  EXPECT_FALSE(clock_of({"2020", "2020", "2020", "2021", "2021", "2021"}).format);
}

TEST(Ticker, CountsSkippedStepsButNotAClockThatIsSetBack) {
  const std::vector<std::string> labels{"23:00", "0:00", "1:00", "2:00", "2:00",
                                        "3:02",  "6:00", "?",    "8:00", "2:00"};
  Ticker ticker({TimeFormat::time_of_day, 3600});
  std::vector<double> advances;
  advances.reserve(labels.size());
  for (const std::string& label : labels) advances.push_back(ticker.next(label).advance);
  EXPECT_EQ(advances, (std::vector<double>{1, 1, 1, 1, 1, 1, 3, 1, 1, longest_skip + 1}));
}

}  // namespace
}  // namespace figlearn::series
