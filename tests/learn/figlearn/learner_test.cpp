// What the three methods promise, on both paths.
#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "graph/scores.hpp"
#include "learn/figlearn/cases.hpp"
#include "learn/figlearn/known.hpp"
#include "learn/registry.hpp"

namespace figlearn::wasserstein {
namespace {

class Learner : public ::testing::TestWithParam<std::string> {
 protected:
  static Estimate fit(std::string_view method, const Case& drawn, std::vector<std::string> settings = {}) {
    settings.push_back("path=" + GetParam());
    return run_method(method, {drawn.moments, &drawn.filter, &drawn.graph}, settings);
  }

  static void expect_finite_fits(const Case& drawn) {
    for (const char* method : {"figlearn", "figlearn-known-filter", "figlearn-known-graph"}) {
      expect_finite(fit(method, drawn, {"iterations=150"}));
    }
    expect_finite(fit("figlearn", drawn, {"iterations=150", "refit=true"}));
    expect_finite(fit("figlearn-known-filter", drawn, {"iterations=150", "fit_gain=true"}));
  }

  static void expect_finite(const Estimate& estimate) {
    EXPECT_TRUE(estimate.weights.allFinite());
    EXPECT_TRUE(estimate.filter.value().response.allFinite());
    EXPECT_TRUE(estimate.loss.allFinite());
  }
};

/// ‖T - h(L)‖², from what the estimate says of its model.
double loss_of(const Estimate& estimate, const Case& drawn) {
  const FittedFilter& model = estimate.filter.value();
  const Spectrum spectrum = graph_spectrum(model.graph);
  EXPECT_LT(largest_difference(spectrum.values, model.eigenvalues),
            1e-9 * spectrum.values(Eigen::indexing::last));
  return (drawn.target() - compose(spectrum.vectors, model.response)).squaredNorm();
}

double f1_of(const Estimate& estimate, const Case& drawn) {
  return score_graph(drawn.graph, estimate.weights, estimate.adjacency).f1;
}

TEST_P(Learner, FindsTheGraphOrItsComplementFromManySignals) {
  const Case drawn = draw_case(14, 20'000, "heat", 0.5);
  const Estimate estimate = fit("figlearn", drawn);
  // Off the constant vector a mirrored filter on the complement fits as well.
  const double auc = score_graph(drawn.graph, estimate.weights, estimate.adjacency).auc;
  EXPECT_GT(std::max(auc, 1 - auc), 0.99);
  EXPECT_EQ(estimate.loss.size(), 3000);
  EXPECT_THAT(estimate.warnings, ::testing::IsEmpty());
}

TEST_P(Learner, ReturnsTheModelOfLeastLossAndNotTheLast) {
  const Case drawn = draw_case(12, 500);
  // Steps so long that the loss bounces: first the graph's, then the network's.
  for (const auto& [method, rate] :
       {std::pair{"figlearn-known-filter", "graph_rate=2"}, {"figlearn", "filter_rate=0.3"}}) {
    std::vector<std::string> settings{rate, "beta1=0", "exact_every=1", "iterations=300"};
    const Array curve = fit(method, drawn, settings).loss;
    const auto rise = std::adjacent_find(curve.begin(), curve.end(),
                                         [](double loss, double next) { return next > 1.002 * loss; });
    ASSERT_TRUE(rise != curve.end()) << method;
    settings.back() = "iterations=" + std::to_string(rise - curve.begin() + 2);
    const Estimate estimate = fit(method, drawn, settings);
    const double least = estimate.loss.minCoeff();
    EXPECT_NEAR(loss_of(estimate, drawn), least, 1e-4 * least) << method;
    EXPECT_TRUE(identical(estimate.adjacency, edges_above(estimate.weights, 0.5)));
  }
}

TEST_P(Learner, ToldTheFilterFindsTheGraph) {
  for (const char* filter : {"heat", "normal", "highpass"}) {
    const Case drawn = draw_case(12, 20'000, filter);
    EXPECT_EQ(f1_of(fit("figlearn-known-filter", drawn, {"iterations=600"}), drawn), 1) << filter;
  }
}

TEST_P(Learner, ToldTheFilterFitsAGainInAnyUnits) {
  Case drawn = draw_case(12, 20'000);
  drawn.moments.covariance *= 1e12;
  const Estimate estimate = fit("figlearn-known-filter", drawn, {"iterations=1000", "fit_gain=true"});
  EXPECT_EQ(f1_of(estimate, drawn), 1);
  EXPECT_NEAR(estimate.filter.value().response[0], 1e6, 5e4);
}

TEST_P(Learner, ToldTheGraphFindsTheFilter) {
  const Case drawn = draw_case(20, 20'000);
  const Estimate estimate = fit("figlearn-known-graph", drawn);
  const FittedFilter& model = estimate.filter.value();
  EXPECT_TRUE(identical(estimate.adjacency, drawn.graph));
  EXPECT_LT(largest_difference(model.response, drawn.filter.response(model.eigenvalues)), 0.03);
}

TEST_P(Learner, ToldTheGraphTakesWeightsInAnyUnits) {
  Case drawn = draw_case(12, 500);
  const Estimate usual = fit("figlearn-known-graph", drawn, {"iterations=200"});
  drawn.graph *= 0x1p20;
  const Estimate heavy = fit("figlearn-known-graph", drawn, {"iterations=200"});
  EXPECT_TRUE(identical(heavy.filter.value().response, usual.filter.value().response));
  EXPECT_NEAR(loss_of(heavy, drawn), heavy.loss.minCoeff(), 1e-4);
  const Estimate exact = fit("figlearn-known-graph", drawn, {"iterations=200", "reuse_tolerance=0"});
  EXPECT_NEAR(loss_of(exact, drawn), exact.loss.minCoeff(), 1e-5);
}

TEST_P(Learner, RefitsTheFilterToTheRoundedGraph) {
  const Case drawn = draw_case(12, 2000);
  const Estimate first = fit("figlearn", drawn, {"iterations=400"});
  const Estimate refitted = fit("figlearn", drawn, {"iterations=400", "refit=true"});
  EXPECT_TRUE(identical(refitted.weights, first.weights));
  EXPECT_TRUE(identical(refitted.filter.value().graph, first.adjacency));
  ASSERT_EQ(refitted.loss.size(), 800);
  EXPECT_LT(loss_of(refitted, drawn), refitted.loss[400] - 1e-4);
}

TEST_P(Learner, StopsEarlyOnlyOnAFlatLoss) {
  const Case drawn = draw_case(10, 200);
  const Array whole = fit("figlearn-known-filter", drawn).loss;
  const Array cut = fit("figlearn-known-filter", drawn, {"stop_tolerance=0.01", "stop_window=50"}).loss;
  ASSERT_LT(cut.size(), whole.size());
  EXPECT_TRUE(identical(cut, whole.head(cut.size())));
  EXPECT_GE(cut(Eigen::indexing::last), 0.99 * cut[cut.size() - 51]);
  EXPECT_LT(cut[cut.size() - 51], 0.99 * cut[cut.size() - 101]);
}

TEST_P(Learner, StopsEarlyOnceTheEdgesHaveSettled) {
  const Case drawn = draw_case(10, 200);
  const auto fit_for = [&](Index iterations) {
    return fit("figlearn-known-filter", drawn, {"iterations=" + std::to_string(iterations)}).adjacency;
  };
  // So small a share allows no change at all.
  const Estimate cut = fit("figlearn-known-filter", drawn, {"stop_changes=0.001", "stop_window=20"});
  const Index iterations = cut.loss.size();
  ASSERT_LT(iterations, 1000);
  EXPECT_TRUE(identical(cut.adjacency, fit_for(iterations)));
  EXPECT_TRUE(identical(cut.adjacency, fit_for(iterations - 20)));
  EXPECT_FALSE(identical(cut.adjacency, fit_for(iterations - 40)));
}

TEST_P(Learner, RefitsInFullAfterTheEdgesHaveSettled) {
  const Case drawn = draw_case(10, 200);
  std::vector<std::string> settings{"iterations=200", "stop_changes=1", "stop_window=20"};
  const Index first = fit("figlearn", drawn, settings).loss.size();
  ASSERT_LT(first, 200);
  settings.emplace_back("refit=true");
  EXPECT_EQ(fit("figlearn", drawn, settings).loss.size(), first + 200);
}

TEST_P(Learner, TakesANetworkOfAnyWidth) {
  const Array loss = fit("figlearn", draw_case(8, 200), {"iterations=100", "width=40", "layers=2"}).loss;
  EXPECT_LT(loss(Eigen::indexing::last), loss[0] / 2);
}

TEST_P(Learner, StaysFiniteOnAnEmptyGraph) {
  expect_finite_fits(draw_case(8, 100, "heat", 0));
}

TEST_P(Learner, StaysFiniteOnSignalsThatAreAllZero) {
  expect_finite_fits(draw_case(8, 100, "highpass", 0));
}

TEST_P(Learner, StaysFiniteOnTwoNodes) {
  expect_finite_fits(draw_case(2, 100, "normal", 1));
}

TEST_P(Learner, StaysFiniteWithFewerSignalsThanNodes) {
  const Case drawn = draw_case(17, 2);
  ASSERT_LT(decompose(drawn.moments.covariance).values[0], 0) << "rounding should leave one below zero";
  expect_finite_fits(drawn);
}

TEST_P(Learner, ToldAnyFilterLowersTheLossOrRefusesIt) {
  for (const FilterKind& kind : filter_kinds()) {
    SCOPED_TRACE(kind.name);
    const Case drawn = draw_case(9, 1000, kind.name);
    if (kind.name == "diffusion" || kind.name == "cosine" || kind.name == "bandpass") {
      EXPECT_THROW(fit("figlearn-known-filter", drawn), InputError);
      continue;
    }
    const Array loss = fit("figlearn-known-filter", drawn, {"iterations=200"}).loss;
    EXPECT_LT(loss(Eigen::indexing::last), loss[0] / 2);
  }
}

TEST(KnownFilter, SeesZeroWhereRoundingHasMovedIt) {
  const Array wanted{{0, 0}};
  KnownFilter inverse(make_filter("frequency-scaling"), false);
  for (const double rounded : {-1e-5, 1e-5}) {
    const Array eigenvalues{{4, rounded}};
    EXPECT_EQ(inverse.aim_at({eigenvalues, wanted}).total_gain, 0.25);
    EXPECT_EQ(inverse.response().slopes[1], 0);
  }
}

TEST_P(Learner, StaysFiniteWhenEveryWeightSaturates) {
  const Case drawn = draw_case(8, 100, "heat", 0);
  const Estimate estimate = fit("figlearn-known-filter", drawn, {"iterations=200", "graph_rate=1000"});
  expect_finite(estimate);
  EXPECT_EQ(count_edges(estimate.adjacency), 0);
}

TEST_P(Learner, RefusesAnOptionThatItCannotUse) {
  EXPECT_THROW(fit("figlearn-known-graph", draw_case(4, 10), {"graph_rate=0.1"}), InputError);
  EXPECT_THROW(fit("figlearn", draw_case(4, 10), {"iterations=0"}), InputError);
}

INSTANTIATE_TEST_SUITE_P(Path, Learner, ::testing::Values("tuned", "plain"),
                         [](const auto& path) { return path.param; });

}  // namespace
}  // namespace figlearn::wasserstein
