// The steps that read a covariance, against closed forms and their own null distributions.

#include "learn/auto/pair_statistics.hpp"

#include <gtest/gtest.h>

#include "learn/auto/filter_evidence.hpp"
#include "linalg/functions.hpp"
#include "linalg/moments.hpp"
#include "stats/columns.hpp"
#include "tables.hpp"

namespace figlearn::automatic {
namespace {

TEST(PowerStatistics, AtMinusOneArePartialCorrelationsOverTheirErrors) {
  const Matrix correlation = markov_covariance(ring_graph(5));
  const double partial = partial_by_inverse(correlation, {0, 1, 2, 3, 4});
  const Array statistics = PowerStatistics(correlation, 1e9).at(-1);
  EXPECT_NEAR(statistics[0], partial / std::sqrt(1 + squared(partial)), 0.02);
  EXPECT_NEAR(statistics[1], 0, 1e-6);
}

TEST(PowerStatistics, OfIndependentColumnsHaveAboutUnitVariance) {
  Random random(1, 2);
  // With fewer rows than nodes the delta method is rough.
  for (const auto& [rows, tolerance] : {std::pair{40, 0.5}, {2000, 0.15}}) {
    const PowerStatistics statistics(correlation_of(moments_of(white_noise(rows, 60, random)).covariance),
                                     rows);
    for (const double power : {0.0, -0.5, -1.0})
      EXPECT_NEAR(rows * statistics.at(power).square().mean(), 1, tolerance)
          << rows << " rows, power " << power;
  }
}

TEST(WeakestPartials, UnlinkTwoCausesOfOneEffectAndTheEndsOfAChain) {
  // 0 → 2 ← 1, and 2 → 3.
  const Matrix correlation =
      correlation_of(gram(Matrix{{1, 0, 1, 1}, {0, 1, 1, 1}, {0, 0, 1, 1}, {0, 0, 0, 1}}));
  const Array guide = PowerStatistics(correlation, 1e9).at(-0.5);
  ASSERT_LT(guide[0], -0.1);
  const Matrix weakest = matrix_of_pairs(weakest_partials(correlation, guide).given_three, 4);
  EXPECT_NEAR(weakest(0, 1), 0, 1e-5);
  EXPECT_NEAR(weakest(0, 3), 0, 1e-5);
  EXPECT_NEAR(weakest(0, 2), partial_by_inverse(correlation, {0, 2, 3}), 1e-5);
}

TEST(NodewisePartials, ConditionOnTheNeighboursInAMarkovField) {
  const Matrix correlation = markov_covariance(ring_graph(9));
  const Matrix expected = ring_graph(9) * partial_by_inverse(correlation, {0, 1, 8});
  EXPECT_LT(largest_difference(nodewise_partials(correlation, 1e4), expected), 1e-4);
}

TEST(ConcordantRegressions, MeetTheConditionsOfAConstrainedLeastSquares) {
  Random random(6, 2);
  const Matrix correlation = correlation_of(gram(white_noise(20, 12, random)));
  const Matrix weights = concordant_regressions(correlation);
  const Matrix signs = correlation.cwiseSign();
  ArrayXX gradients =
      signs.cwiseProduct(correlation - weights.cwiseProduct(signs) * with_ridge(correlation, 1e-3));
  gradients.matrix().diagonal().setZero();
  EXPECT_GT((weights.array() > 0).count(), 12);
  EXPECT_GE(weights.minCoeff(), 0);
  EXPECT_LT(gradients.maxCoeff(), 1e-8);
  EXPECT_LT((gradients * weights.array()).abs().maxCoeff(), 1e-8);
}

TEST(DepartureFromLaplacian, IsStandardNormalUnderAFilterAndLargeWithOneGain) {
  Random random(3, 2);
  for (const Index rows : {25, 400}) {
    Array departures(150);
    for (double& departure : departures) {
      const Matrix signals = heat_on(ring_graph(20), white_noise(rows, 20, random));
      departure = departure_from_laplacian(moments_of(signals).covariance, rows - 1);
    }
    EXPECT_NEAR(departures.mean(), 0, 0.25);
    EXPECT_NEAR(variance_of(departures), 1, 0.35);
  }
  Matrix signals = heat_on(ring_graph(20), white_noise(400, 20, random));
  signals.col(3) *= 3;
  EXPECT_GT(departure_from_laplacian(moments_of(signals).covariance, 399), 4);
}

}  // namespace
}  // namespace figlearn::automatic
