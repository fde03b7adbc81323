#include "graph/signals.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "linalg/moments.hpp"

namespace figlearn {
namespace {

TEST(Random, MatchesPhiloxsKnownAnswer) {
  // Philox4x64-10 at a zero key and counter, as published with Random123.
  EXPECT_EQ(Random(0, 0).bits(), 0x16554d9eca36314cU);
  EXPECT_NE(Random(0, 1).bits(), Random(1, 0).bits());
}

TEST(Random, MatchesNumpysPhiloxAcrossBlocks) {
  Random random(0x0123456789abcdef, 0xfedcba9876543210);
  std::vector<std::uint64_t> draws(1001);
  for (std::uint64_t& draw : draws) draw = random.bits();
  EXPECT_EQ(draws[0], 0xad7a3aeef4f85615U);
  EXPECT_EQ(draws[3], 0x406b099ce1041e74U);
  EXPECT_EQ(draws[4], 0x2d2e7c09c193c5faU);
  EXPECT_EQ(draws[1000], 0x615f866b5ef0767cU);
}

TEST(Random, NormalDrawsHaveTheRightMoments) {
  constexpr int count = 200'000;
  Random random(3);
  std::array<double, 4> moments{};
  for (int k = 0; k < count; ++k) {
    const double x = random.normal();
    for (std::size_t power = 0; power < moments.size(); ++power)
      moments[power] += std::pow(x, power + 1) / count;
  }
  // Each bound is about four standard errors.
  EXPECT_NEAR(moments[0], 0, 0.009);
  EXPECT_NEAR(moments[1], 1, 0.013);
  EXPECT_NEAR(moments[2], 0, 0.035);
  EXPECT_NEAR(moments[3], 3, 0.09);
}

TEST(Signals, OneEdgeGivesTheHeatKernelsCovariance) {
  const Matrix edge{{0, 1}, {1, 0}};
  Random random(4);
  Matrix signals = filtered_signals(white_noise(100'000, 2, random), graph_spectrum(edge),
                                    make_filter("heat", {"scale=0.5"}));
  // The eigenvalues are 0 and 2, so h² is 1 and exp(-2).
  const double variance = (1 + std::exp(-2)) / 2;
  const double covariance = (1 - std::exp(-2)) / 2;
  EXPECT_NEAR(moments_of(signals).covariance(0, 0), variance, 0.01);
  EXPECT_NEAR(moments_of(signals).covariance(0, 1), covariance, 0.01);
  add_measurement_noise(signals, 0.5, random);
  EXPECT_NEAR(moments_of(signals).covariance(0, 0), 1.25 * variance, 0.013);
  EXPECT_NEAR(moments_of(signals).covariance(0, 1), covariance, 0.013);
}

}  // namespace
}  // namespace figlearn
