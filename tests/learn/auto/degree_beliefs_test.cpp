#include "learn/auto/sparse/degree_beliefs.hpp"

#include <gmock/gmock.h>

#include <bit>

#include "stats/random.hpp"

namespace figlearn::automatic {
namespace {

TEST(DegreeBeliefs, AreThoseOfASumOverAllSetsOfEdges) {
  constexpr unsigned pairs = 6;
  const auto factor = [](double degree) { return std::exp(-(degree - 3) * (degree - 3)); };
  const DegreeBeliefs::Factors factors = [&](double tilt, Index /*centre*/, std::span<double> values) {
    for (std::size_t d = 0; d < values.size(); ++d) values[d] = factor(d) / std::pow(tilt, d);
  };
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Array odds = Array::NullaryExpr(pairs, [&] { return std::exp(6 * random.uniform() - 3); });
    const double outside = random.uniform();
    // The weight of the sets without a pair, if the node had so many further edges.
    const auto total = [&](unsigned without, int further) {
      double sum = 0;
      for (unsigned set = 0; set < 1U << pairs; ++set) {
        double weight = (set >> without & 1U) != 0 ? 0 : 1;
        for (unsigned k = 0; k < pairs; ++k) weight *= (set >> k & 1U) != 0 ? odds[k] : 1;
        for (int others = 0; others < 15; weight *= outside / ++others)
          sum += weight * factor(std::popcount(set) + others + further);
      }
      return sum;
    };
    std::array<float, pairs> messages{};
    DegreeBeliefs beliefs;
    const double to_outsider =
        beliefs.update(values_of(odds), outside, 0.5 + random.uniform(), factors, messages);
    EXPECT_NEAR(to_outsider / (total(pairs, 1) / total(pairs, 0)), 1, 1e-5);
    for (unsigned k = 0; k < pairs; ++k) EXPECT_NEAR(messages.at(k) / (total(k, 1) / total(k, 0)), 1, 1e-5);
  }
}

}  // namespace
}  // namespace figlearn::automatic
