#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <numbers>

#include "base/gaps.hpp"
#include "graph/models/model.hpp"
#include "graph/scores.hpp"
#include "learn/auto/learner.hpp"
#include "learn/registry.hpp"
#include "source/breaks.hpp"
#include "stats/covariance.hpp"
#include "tables.hpp"

namespace figlearn::automatic {
namespace {

using ::testing::IsEmpty;

Estimate fit_rows(const Matrix& rows, std::string_view method = "auto",
                  const std::vector<std::string>& settings = {}) {
  Monitor silent;
  return run_method(method, {moments_with_gaps(rows, silent), nullptr, nullptr, &rows}, settings);
}

Outcome diagnose(const Matrix& rows, const Settings& settings = {}) {
  Monitor silent;
  return learn_graph({moments_with_gaps(rows, silent), nullptr, nullptr, &rows}, settings, silent);
}

/// Independent rows, in columns of unit variance, whose partial correlations are the graph's edges.
Matrix markov_field(const Matrix& graph, Index count, Random& random) {
  const auto [values, vectors] = decompose(markov_covariance(graph));
  return white_noise(count, graph.rows(), random) * compose(vectors, values.sqrt());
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

TEST(Auto, FindsARingThroughEachBreakAndSeesWhichItWas) {
  for (int bit = 0; bit < 8; ++bit) {
    SCOPED_TRACE(bit);
    Random random(2, 3);
    const auto [estimate, seen] = diagnose(broken_ring(30, 800, 1U << bit, random));
    EXPECT_GT(f1_of(estimate, ring_graph(30)), 0.95);
    EXPECT_EQ(seen.is_series, bit == 1);
    EXPECT_EQ(seen.has_common_cause, bit == 2);
    const std::array is_seen{seen.has_far_rows,    seen.span == 1,         !seen.follows_filter,
                             seen.reads_ranks,     !seen.outliers.empty(), !seen.follows_filter,
                             !seen.follows_filter, seen.follows_filter};
    EXPECT_TRUE(is_seen.at(bit));
  }
}

TEST(Auto, FitsAFilterToTheWeightedRowsIfSomeAreFarOut) {
  for (const std::uint64_t seed : {1, 2, 3, 4}) {
    Random random(seed, 6);
    EXPECT_GT(f1_of(fit_rows(broken_ring(40, 1000, 1, random)), ring_graph(40)), 0.9) << seed;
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
  for (const double autocorrelation : {0.0, 0.9, 0.9999}) {
    int with_edges = 0;
    for (int table = 0; table < 40; ++table) {
      Matrix rows = white_noise(200, 10, random);
      add_autocorrelation(rows, autocorrelation);
      if (table % 2 == 0) skew_margins(rows, 1);
      apply_gains(rows, table % 3, random);
      const auto [estimate, seen] = diagnose(rows);
      EXPECT_FALSE(seen.has_near_copies);
      with_edges += estimate.adjacency.any() ? 1 : 0;
      EXPECT_EQ(estimate.expected_precision.has_value(), estimate.adjacency.any());
    }
    EXPECT_LE(with_edges, 4) << autocorrelation;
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

RC_GTEST_PROP(Auto, DoesNotDependOnSignsUnitsOrTheOrderOfIndependentRows, (std::uint16_t seed)) {
  Random random(seed, 5);
  Matrix rows = markov_field(ring_graph(10), 200, random);
  skew_margins(rows, 1);
  Matrix other = rows(random_order(200, random), Eigen::indexing::all);
  negate_nodes(other, 0.5, random);
  apply_gains(other, 2, random);
  const std::array outcomes{diagnose(rows), diagnose(other)};
  for (const auto& [estimate, seen] : outcomes)
    RC_PRE(!seen.is_series && !seen.follows_filter && !estimate.details.value().lag.any());
  // A lag that passes for real by chance gives the classifier other features, with no great effect.
  RC_ASSERT((outcomes[0].estimate.weights - outcomes[1].estimate.weights).cwiseAbs().mean() < 0.03);
}

TEST(Auto, ThinsOutItsEdgesAsTheRowsGetFewer) {
  Random random(6, 3);
  const Matrix rows = markov_field(ring_graph(60), 800, random);
  double last = std::numeric_limits<double>::infinity();
  for (const Index count : {800, 100, 50, 25}) {
    const Estimate estimate = diagnose(rows.topRows(count)).estimate;
    const double precision = estimate.adjacency.cwiseProduct(ring_graph(60)).sum() / estimate.adjacency.sum();
    EXPECT_LT(estimate.expected_precision.value(), last) << count;
    EXPECT_NEAR(last = estimate.expected_precision.value(), precision, 0.25) << count;
  }
}

TEST(Auto, SeldomTakesACommonCauseForAGraph) {
  Random random(7, 3);
  const Array times = Array::LinSpaced(600, 0, 599);
  const std::array<Array, 4> causes{white_noise(600, 1, random).col(0), times / 170,
                                    1.4 * (times * std::numbers::pi / 12).sin(), 2 * (times / 400).floor()};
  int with_edges = 0;
  for (const Array& cause : causes) {
    for (const double size : {0.15, 0.3, 0.6, 2.0}) {
      const Matrix loadings = size * (1 + 0.3 * white_noise(1, 20, random).array());
      with_edges +=
          diagnose(white_noise(600, 20, random) + cause.matrix() * loadings).estimate.adjacency.any() ? 1 : 0;
    }
  }
  EXPECT_LE(with_edges, 2);
}

TEST(Auto, TakesAHubAndCliquesForEdgesAndGivesTheirPartialCorrelations) {
  Matrix star = Matrix::Zero(20, 20);
  Matrix cliques = Matrix::Zero(20, 20);
  for (Index j = 1; j < 20; ++j) {
    set_edge(star, 0, j);
    for (Index i = j / 5 * 5; i < j; ++i) set_edge(cliques, i, j);
  }
  Random random(8, 3);
  for (const Matrix& graph : {star, cliques}) {
    const Matrix rows = markov_field(graph, 3000, random);
    const Estimate estimate = diagnose(rows).estimate;
    EXPECT_GT(f1_of(estimate, graph), 0.9);
    const Matrix partials = -correlation_of(Gaussian(moments_of(rows).covariance).precision());
    EXPECT_LT(
        largest_difference(estimate.details.value().strength, partials.cwiseProduct(estimate.adjacency)),
        0.02);
  }
}

TEST(Auto, SeldomTakesALargeHubForAHiddenCause) {
  Matrix star = Matrix::Zero(40, 40);
  for (Index j = 1; j < 40; ++j) set_edge(star, 0, j);
  Random random(16, 3);
  double f1 = 0;
  for (int table = 0; table < 6; ++table)
    f1 += f1_of(diagnose(markov_field(star, 2000, random)).estimate, star) / 6;
  EXPECT_GT(f1, 0.9);
}

TEST(Auto, CountsARowOnceHoweverOftenItWasPasted) {
  Random random(9, 3);
  const Matrix rows = markov_field(ring_graph(12), 60, random);
  const auto [estimate, seen] = diagnose(rows.replicate(3, 1));
  EXPECT_EQ(seen.repeated_rows, 120);
  EXPECT_LT(largest_difference(estimate.weights, diagnose(rows).estimate.weights), 1e-9);
}

TEST(Auto, GivesNoEdgesOrAWarningWhereShuffledRowsNearlyRepeat) {
  Random random(14, 3);
  for (const bool is_join : {false, true}) {
    Matrix rows = white_noise(40, 30, random).replicate(6, 1);
    if (is_join) rows.rightCols(12) = white_noise(240, 12, random);
    if (!is_join) rows += 0.3 * white_noise(240, 30, random);
    EXPECT_TRUE(diagnose(rows(random_order(240, random), Eigen::indexing::all)).diagnosis.has_near_copies);
  }
  EXPECT_FALSE(diagnose(markov_field(ring_graph(30), 240, random)).diagnosis.has_near_copies);
}

TEST(Auto, DoesNotTakeRareEventsThatMeetOnceForEdges) {
  Random random(15, 3);
  Index edges = 0;
  for (int table = 0; table < 5; ++table)
    edges += diagnose((white_noise(100, 80, random).array() > 2).cast<double>()).estimate.adjacency.sum() / 2;
  EXPECT_LE(edges, 5);
}

TEST(Auto, SeesNoSeriesAndNoOutliersInRareEvents) {
  Random random(10, 3);
  const auto [estimate, seen] = diagnose((white_noise(1000, 30, random).array() > 2.1).cast<double>());
  EXPECT_FALSE(seen.is_series || seen.has_far_rows);
  EXPECT_EQ(seen.outliers.size() + seen.repeated_rows, 0);
  EXPECT_FALSE(estimate.adjacency.any());
}

TEST(Auto, TakesOutACycleAndNamesItsPeriod) {
  Random random(11, 3);
  Matrix rows = markov_field(ring_graph(8), 840, random);
  for (Index j = 0; j < 8; ++j)
    rows.col(j).array() += 2 * (Array::LinSpaced(840, 0, 839) * std::numbers::pi / 12 + j).sin();
  const auto [estimate, seen] = diagnose(rows);
  EXPECT_EQ(seen.periods, std::vector{24.0});
  EXPECT_EQ(f1_of(estimate, ring_graph(8)), 1);
}

TEST(Auto, FindsALongLagAsFarAsItIsToldToLook) {
  Random random(12, 3);
  Matrix rows = white_noise(1000, 6, random);
  for (Index j = 1; j < 6; ++j) rows.col(j).tail(983) += 0.6 * rows.col(j - 1).head(983);
  const auto [estimate, seen] = diagnose(rows);
  EXPECT_EQ(seen.lag_reach, 100);
  EXPECT_EQ(estimate.adjacency.sum(), 10);
  EXPECT_EQ(estimate.details.value().lag.diagonal(1), Vector::Constant(5, 17));
  EXPECT_FALSE(diagnose(rows, {.max_lag = 16}).estimate.adjacency.any());
}

TEST(Auto, FindsNothingFalseInTwoSetsOfColumnsThatShareNoRow) {
  Random random(13, 3);
  Matrix graph = Matrix::Zero(20, 20);
  graph.topLeftCorner(10, 10) = graph.bottomRightCorner(10, 10) = ring_graph(10);
  Matrix rows = markov_field(graph, 1200, random);
  rows.topLeftCorner(600, 10).setConstant(gap_value);
  rows.bottomRightCorner(600, 10).setConstant(gap_value);
  EXPECT_GT(f1_of(diagnose(rows).estimate, graph), 0.95);
}

TEST(Auto, KeepsItsGraphWhereMostPairsHardlyMeet) {
  Random random(16, 3);
  Matrix graph = Matrix::Zero(20, 20);
  graph.topLeftCorner(10, 10) = graph.bottomRightCorner(10, 10) = ring_graph(10);
  for (const Index overlap : {2, 4, 7}) {
    Matrix rows = markov_field(graph, 1200, random);
    rows.topLeftCorner(600 - overlap, 10).setConstant(gap_value);
    rows.bottomRightCorner(600, 10).setConstant(gap_value);
    EXPECT_GT(f1_of(diagnose(rows).estimate, graph), 0.9) << overlap;
  }
  Matrix rows = markov_field(graph, 500, random);
  const Matrix alone = diagnose(rows.leftCols(10)).estimate.weights;
  rows.bottomRightCorner(494, 10).setConstant(gap_value);
  EXPECT_LT(largest_difference(diagnose(rows).estimate.weights.topLeftCorner(10, 10), alone), 0.02);
}

TEST(Auto, GivesRowsThatWereSortedByAColumnTheSameGraph) {
  Random random(17, 3);
  for (const Index key : {0, 5}) {
    Matrix rows = markov_field(ring_graph(12), 600, random);
    rows(7, 3) = 40;
    Indices order = indices_where(Flags::Ones(600));
    std::ranges::sort(order, {}, [&](Index t) { return key == 0 ? rows(t, key) : -rows(t, key); });
    const Outcome plain = diagnose(rows);
    const auto [estimate, seen] = diagnose(rows(order, Eigen::indexing::all));
    EXPECT_FALSE(plain.diagnosis.sort_key);
    EXPECT_EQ(seen.sort_key, key);
    EXPECT_EQ(order[seen.outliers.at(0).row], 7);
    EXPECT_EQ(estimate.adjacency, plain.estimate.adjacency);
    EXPECT_LT(largest_difference(estimate.details.value().strength, plain.estimate.details.value().strength),
              0.01);
  }
}

TEST(Auto, DoesNotTakeARunningTotalBesideASeriesOrALagForASortKey) {
  Random random(18, 3);
  for (const bool has_memory : {false, true}) {
    Matrix rows = white_noise(600, 6, random);
    if (has_memory) add_autocorrelation(rows, 0.5);
    if (!has_memory) rows.col(2).tail(597) += rows.col(1).head(597);
    for (Index t = 1; t < 600; ++t) rows(t, 0) = rows(t - 1, 0) + std::abs(rows(t, 0));
    EXPECT_FALSE(diagnose(rows).diagnosis.sort_key);
  }
}

}  // namespace
}  // namespace figlearn::automatic
