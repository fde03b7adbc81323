#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "base/gaps.hpp"
#include "graph/models/model.hpp"
#include "graph/scores.hpp"
#include "learn/registry.hpp"
#include "source/breaks.hpp"
#include "stats/covariance.hpp"
#include "tables.hpp"

namespace figlearn::automatic {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Estimate fit_rows(const Matrix& rows, std::string_view method = "auto",
                  const std::vector<std::string>& settings = {}) {
  Monitor silent;
  return run_method(method, {moments_with_gaps(rows, silent), nullptr, nullptr, &rows}, settings);
}

double f1_of(const Estimate& estimate, const Matrix& truth) {
  return score_graph(truth, estimate.weights, estimate.adjacency).f1;
}

/// A ring's signals, broken in the ways that the bits of `breaks` choose.
Matrix broken_ring(Index n, Index count, unsigned breaks, Random& random) {
  const auto has = [&](int bit) { return (breaks >> bit) % 2 == 1; };
  Matrix rows = white_noise(count, n, random);
  if (has(0)) make_tails_heavy(rows, 3, random);
  if (has(1)) add_autocorrelation(rows, 0.9);
  rows = heat_on(ring_graph(n), rows);
  if (has(2)) add_factors(rows, 2, 1, random);
  if (has(3)) skew_margins(rows, 1);
  if (has(4)) add_outliers(rows, 0.003, 20, random);
  if (has(5)) apply_gains(rows, 1.2, random);
  if (has(6)) negate_nodes(rows, 0.5, random);
  if (has(7)) remove_cells(rows, 0.1, random);
  return rows;
}

TEST(Auto, IsFiglearnPlusOnSignalsThatFollowAFilter) {
  Random random(1, 3);
  const Matrix rows = broken_ring(20, 300, 0, random);
  for (const std::string weights : {"weights=probability", "weights=real"}) {
    const Estimate estimate = fit_rows(rows, "auto", {weights});
    EXPECT_LT(largest_difference(estimate.weights, fit_rows(rows, "figlearn-plus", {weights}).weights),
              1e-12);
    EXPECT_TRUE(estimate.filter);
    EXPECT_THAT(estimate.warnings, IsEmpty());
  }
}

TEST(Auto, DoesNotTakeADenseGraphForAFactorAndNoise) {
  for (const std::uint64_t seed : {1, 2, 3}) {
    Random random(seed, 3);
    const Matrix graph = draw_graph("sbm", {"nodes=48", "p_in=0.5", "p_out=0.1"}, random);
    const Matrix rows =
        filtered_signals(white_noise(200, 48, random), graph_spectrum(graph), make_filter("heat"));
    EXPECT_GT(f1_of(fit_rows(rows), graph), 0.8) << seed;
  }
}

TEST(Auto, FindsARingThroughEachBreakAndSaysWhatItSaw) {
  const std::array<std::string, 8> findings{"less weight", "follow one another", "2 hidden factors",
                                            "skewed",      "set aside",          "No filter",
                                            "negative",    "follow a filter"};
  for (int bit = 0; bit < 8; ++bit) {
    Random random(2, 3);
    const Estimate estimate = fit_rows(broken_ring(30, 800, 1U << bit, random));
    EXPECT_GT(f1_of(estimate, ring_graph(30)), 0.95) << findings.at(bit);
    EXPECT_THAT(estimate.findings, Contains(HasSubstr(findings.at(bit))));
    EXPECT_THAT(estimate.warnings, IsEmpty());
  }
}

TEST(Auto, GivesRealWeightsAMeanEdgeOfOneWithoutAFilter) {
  Random random(3, 3);
  const Estimate estimate = fit_rows(broken_ring(12, 500, 1U << 5, random), "auto", {"weights=real"});
  EXPECT_NEAR(estimate.weights.cwiseProduct(estimate.adjacency).sum(), estimate.adjacency.sum(), 1e-9);
  EXPECT_EQ(f1_of(estimate, ring_graph(12)), 1);
}

RC_GTEST_PROP(Auto, DoesNotDependOnTheOrderOfTheColumns, (std::uint8_t breaks, std::uint16_t seed)) {
  Random random(seed, 3);
  const Matrix rows = broken_ring(10, 150, breaks, random);
  const Indices order = random_order(10, random);
  const Estimate first = fit_rows(rows);
  const Estimate second = fit_rows(rows(Eigen::indexing::all, order));
  RC_ASSERT(largest_difference(first.weights(order, order), second.weights) < 1e-5);
  RC_ASSERT(testing::identical(first.adjacency(order, order), second.adjacency));
  RC_ASSERT(largest_difference(first.details.value().strength(order, order),
                               second.details.value().strength) < 1e-6);
}

RC_GTEST_PROP(Auto, GivesProbabilitiesForAnyOddTable, (std::uint8_t breaks, std::uint16_t seed)) {
  Random random(seed, 4);
  const Index n = 3 + random.below(9);
  Matrix rows = broken_ring(n, 3 + random.below(70), breaks % 128, random);
  for (Index j = 1; j < n; ++j) {
    const auto oddity = random.below(10);
    if (oddity == 0) rows.col(j) = rows.col(j - 1);
    if (oddity == 1) rows.col(j) = rows.col(j).cwiseSign();
    if (oddity == 2) rows.col(j) = Vector::Unit(rows.rows(), 1);
    if (oddity == 3) rows.col(j) = Vector::LinSpaced(rows.rows(), 0, 1);
    if (oddity == 4 && !rows.col(j).head(2).isConstant(rows(0, j)))
      rows.col(j).tail(rows.rows() - 2).setConstant(gap_value);
  }
  const Moments moments{rows.rows(), Vector::Zero(n),
                        gram(rows.array().isNaN().select(0, rows)) / rows.rows()};
  const Estimate estimate = run_method("auto", {moments, nullptr, nullptr, &rows}, {});
  RC_ASSERT(estimate.weights.minCoeff() >= 0 && estimate.weights.maxCoeff() <= 1);
  RC_ASSERT(testing::identical(estimate.weights, estimate.weights.transpose()));
  RC_ASSERT((estimate.details.value().strength.array().abs() <= estimate.adjacency.array()).all());
}

TEST(Auto, SeldomFindsAnEdgeAmongIndependentColumns) {
  Random random(4, 3);
  for (const double series_model : {0.0, 0.9, 0.9999}) {
    int with_edges = 0;
    for (int table = 0; table < 40; ++table) {
      Matrix rows = white_noise(200, 10, random);
      add_autocorrelation(rows, series_model);
      if (table % 2 == 0) skew_margins(rows, 1);
      apply_gains(rows, table % 3, random);
      const Estimate estimate = fit_rows(rows);
      with_edges += estimate.adjacency.any() ? 1 : 0;
      if (!estimate.adjacency.any()) {
        EXPECT_THAT(estimate.warnings, Contains(HasSubstr("no evidence")));
      }
    }
    EXPECT_LE(with_edges, 4) << series_model;
  }
}

TEST(Auto, FindsEdgesThatActOnlyAtALagWithTheirDirectionAndSign) {
  Random random(5, 3);
  Matrix effects = Matrix::Zero(10, 10);
  effects(7, 1) = 0.5;
  effects(2, 4) = -0.5;
  const Estimate estimate = fit_rows(with_lagged_effects(white_noise(1000, 10, random), effects, 3));
  const EdgeDetails details = estimate.details.value();
  EXPECT_LT(largest_difference(details.lag, 6 * effects.cwiseAbs()), 1e-12);
  EXPECT_LT(largest_difference(details.strength, (effects + effects.transpose()) / std::sqrt(1.25)), 0.08);
  EXPECT_EQ(EdgeDetail(details, 1, 7).direction, "backward");
  EXPECT_EQ(EdgeDetail(details, 2, 4).direction, "forward");
}

}  // namespace
}  // namespace figlearn::automatic
