#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <numbers>

#include "stats/series/cycles.hpp"
#include "stats/series/smoother.hpp"
#include "support/series.hpp"

namespace figlearn::series {
namespace {

using testing::largest_difference;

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

TEST(NeighbourRidge, RecoversAnAutoregressionFromItsExactMoments) {
  const Matrix transition{{0.6, 0}, {0.3, 0.5}};
  const Autoregression model{transition, Matrix{{1, 0.2}, {0.2, 2}}, Matrix::Identity(2, 2)};
  const Autoregression found = NeighbourRidge(Matrix::Ones(2, 2)).fit(dense_covariance(model, 2), 1e7);
  EXPECT_LT(largest_difference(found.coefficients, transition), 1e-4);
  EXPECT_LT(largest_difference(found.innovation_covariance, model.innovation_covariance), 1e-4);
}

TEST(FindPeriods, SeldomFindsOneInRedNoise) {
  Random random(3);
  std::size_t found = 0;
  for (int table = 0; table < 40; ++table) {
    const Matrix rows =
        run_forward((table % 2 == 0 ? 1 : 0.7) * Matrix::Identity(2, 2), white_noise(500, 2, random));
    found += find_periods({rows, Array::LinSpaced(500, 0, 499)}, 3600).size();
  }
  EXPECT_LE(found, 1);
}

TEST(Cycles, AreFoundAndFittedAcrossGaps) {
  constexpr double frequency = 1 / 23.7;
  const Matrix waves = Matrix::NullaryExpr(
      2000, 10, [](Index t, Index j) { return std::sin(2 * std::numbers::pi * frequency * t + j); });
  Random random(1);
  const Matrix noise = white_noise(2000, 10, random);
  EXPECT_TRUE(cycle_frequencies(noise).empty());
  EXPECT_NEAR(cycle_frequencies(noise + waves).at(0), frequency, 1.0 / 2000);
  const Matrix with_gaps = (noise.array() > 1).select(gap_value, waves);
  EXPECT_LT((fitted_cycle(with_gaps, frequency) - waves).cwiseAbs().maxCoeff(), 0.02);
}

}  // namespace
}  // namespace figlearn::series
