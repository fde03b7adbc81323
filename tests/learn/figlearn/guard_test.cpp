#include "learn/figlearn/guard.hpp"

#include <gmock/gmock.h>

#include "graph/paper_streams.hpp"
#include "graph/scores.hpp"
#include "learn/figlearn/cases.hpp"
#include "learn/registry.hpp"

namespace figlearn::wasserstein {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(RateGuard, HalvesOnAFaultAndRecoversToTheRateAskedFor) {
  const Array ones = Array::Ones(4);
  RateGuard guard({.filter_rate = 1}, 4);
  guard.begin_iteration({ones, ones}, 0);
  const FilterState calm{.misfit = 1, .total_gain = 4};
  const FilterState overshot{.misfit = 1.1, .total_gain = 4};
  EXPECT_TRUE(guard.accepts(calm, overshot));
  EXPECT_FALSE(guard.accepts(calm, {.misfit = std::nan(""), .total_gain = 4}));
  EXPECT_FALSE(guard.accepts(calm, overshot)) << "one fault makes it strict";
  EXPECT_FALSE(guard.accepts(calm, {.misfit = 0.5, .total_gain = 0.01}));
  EXPECT_EQ(guard.rate(), 0.125);
  for (int iteration = 0; iteration < 1000; ++iteration) guard.begin_iteration({ones, ones}, 0);
  EXPECT_EQ(guard.rate(), 1);
  EXPECT_EQ(guard.lowest_rate(), 0.125);
}

TEST(RateGuard, IsLenientOnlyAtThePapersSizeAndScale) {
  const auto accepts_an_overshoot = [](std::size_t nodes, double gain) {
    const Array wanted = Array::Constant(nodes, gain);
    RateGuard guard({}, nodes);
    guard.begin_iteration({wanted, wanted}, 0);
    return guard.accepts({.misfit = 1, .total_gain = 1}, {.misfit = 1.1, .total_gain = 1});
  };
  EXPECT_TRUE(accepts_an_overshoot(70, 1.2));
  EXPECT_FALSE(accepts_an_overshoot(200, 1.2));
  EXPECT_FALSE(accepts_an_overshoot(70, 5));
}

TEST(RateGuard, LeavesThePapersTrialsUntouched) {
  for (const char* filter : {"heat", "normal", "highpass"}) {
    for (const std::size_t n : {30, 50, 70}) {
      const Matrix graph = paper_graph(n, static_cast<double>(n) / 100, 0.1, 2);
      const Moments moments =
          moments_of(filtered_signals(paper_noise(500, n), graph_spectrum(graph), make_filter(filter)));
      EXPECT_TRUE(identical(run_method("figlearn", {moments}).loss,
                            run_method("figlearn", {moments}, {"guard=off"}).loss));
    }
  }
}

TEST(RateGuard, RescuesARateThatIsFarTooHighAndSaysSo) {
  const Case drawn = draw_case(20, 2000);
  for (const char* path : {"path=tuned", "path=plain"}) {
    const Estimate usual = run_method("figlearn", {drawn.moments}, {"iterations=500", path});
    const Estimate rescued =
        run_method("figlearn", {drawn.moments}, {"iterations=500", "filter_rate=1000", path});
    EXPECT_LT(rescued.loss.minCoeff(), 1.5 * usual.loss.minCoeff());
    EXPECT_THAT(rescued.warnings, ElementsAre(HasSubstr("unstable at the rate 1000")));
  }
}

TEST(RateGuard, WhenOffLetsADivergenceFailTheFit) {
  Case drawn = draw_case(20, 200);
  drawn.moments.covariance *= 1e40;
  EXPECT_THAT([&] { run_method("figlearn", {drawn.moments}, {"guard=off"}); },
              ::testing::ThrowsMessage<std::runtime_error>(HasSubstr("diverged")));
}

TEST(RateGuard, CalmsTheRingingOfALargeGraph) {
  const Case drawn = draw_case(130, 2000, "highpass", 0.2);
  const auto least_loss = [&](const char* guard) {
    return run_method("figlearn", {drawn.moments}, {"iterations=1500", guard}).loss.minCoeff();
  };
  EXPECT_LT(least_loss("guard=auto"), 0.7 * least_loss("guard=off"));
}

TEST(Units, FarFromOneChangeOnlyTheFilter) {
  Case drawn = draw_case(16, 5000);
  drawn.moments.covariance *= 0x1p-80;
  const Estimate tiny = run_method("figlearn", {drawn.moments}, {"iterations=1000"});
  drawn.moments.covariance *= 0x1p160;
  const Estimate huge = run_method("figlearn", {drawn.moments}, {"iterations=1000"});
  EXPECT_LT(largest_difference(tiny.weights, huge.weights), 1e-3);
  EXPECT_NEAR(huge.filter.value().response[1] / tiny.filter.value().response[1], 0x1p80, 0x1p70);
  EXPECT_LT(huge.loss.minCoeff(), 0.02 * drawn.moments.covariance.trace());
}

}  // namespace
}  // namespace figlearn::wasserstein
