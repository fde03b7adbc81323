// Each break of the model against its closed form, through the source that a spec would use.
#include "source/breaks.hpp"

#include <gtest/gtest.h>

#include <boost/math/distributions/students_t.hpp>

#include "graph/pairs.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/eigensolver.hpp"
#include "source/rewiring.hpp"
#include "source/simulation.hpp"
#include "support/matrices.hpp"

namespace figlearn {
namespace {

using testing::identical;
using testing::largest_difference;

constexpr Index n = 8;
constexpr Index rows = 20'000;
/// About five standard errors of a correlation.
constexpr double sampling = 0.035;

/// Under h(x) = 1 / (1 + x), or for "dag" under its own model.
TrialInputs simulate(std::vector<std::string> settings, const std::string& model = "erdos-renyi") {
  const Source& source = find_source(model);
  const Filter filter = make_filter("frequency-shifting");
  settings.insert(settings.begin(), "samples=" + std::to_string(rows));
  return source.draw({parse_settings(source.options, {"nodes=8", "p=0.4"}), 1, nullptr, &filter, 2,
                      parse_settings(signal_options(), settings), 0});
}

Matrix inverse_of(const Matrix& a) {
  return Cholesky::of(a).value().inverse();
}

/// h(L), with no eigenvector in it.
Matrix transfer_of(const Matrix& weights) {
  return inverse_of(with_ridge(Matrix(weights.cwiseAbs().rowwise().sum().asDiagonal()) - weights, 1));
}

Matrix covariance_on(const Matrix& weights) {
  return transfer_of(weights) * transfer_of(weights);
}

/// Entry (i, j) pairs node i with node j that many rows later.
Matrix lagged_covariance(const Matrix& x, Index lag = 0) {
  return x.topRows(rows - lag).transpose() * x.bottomRows(rows - lag) / (rows - lag);
}

/// The weights that the unbroken model's noise and these signals imply, by least squares.
Matrix implied_weights(const Matrix& signals) {
  const TrialInputs plain = simulate({});
  const Matrix noise = plain.signals * inverse_of(transfer_of(plain.graph));
  Matrix weights = -inverse_of(inverse_of(noise.transpose() * noise) * noise.transpose() * signals);
  weights.diagonal().setZero();
  return weights.array().round();
}

Array deviations_of(const Matrix& x) {
  return lagged_covariance(x).diagonal().cwiseSqrt();
}

class Breaks : public ::testing::Test {
 protected:
  const TrialInputs plain = simulate({});
  const Matrix covariance = covariance_on(plain.graph);
  const double tolerance = sampling * covariance.maxCoeff();
};

TEST_F(Breaks, WithoutAnyTheCovarianceIsTheFiltersSquare) {
  EXPECT_GT(count_edges(plain.graph), n);
  EXPECT_LT(largest_difference(lagged_covariance(plain.signals), covariance), tolerance);
  EXPECT_LT(lagged_covariance(plain.signals, 1).cwiseAbs().maxCoeff(), tolerance);
}

TEST_F(Breaks, GainsScaleEachNodeByOneFactor) {
  const ArrayXX logs = (simulate({"gains=1.2"}).signals.array() / plain.signals.array()).log();
  EXPECT_LT((logs.rowwise() - logs.row(0)).abs().maxCoeff(), 1e-12);

  Matrix ones = Matrix::Ones(1, rows);
  Random random(1);
  apply_gains(ones, 1.2, random);
  const ArrayXX many = ones.array().log();
  EXPECT_NEAR(many.minCoeff(), -1.2, 0.001);
  EXPECT_NEAR(many.maxCoeff(), 1.2, 0.001);
  EXPECT_NEAR(many.square().mean(), 1.2 * 1.2 / 3, 0.015);
}

TEST_F(Breaks, MemoryDecaysGeometricallyAndKeepsTheCovariance) {
  const Matrix x = simulate({"memory=0.6"}).signals;
  for (const Index lag : {0, 1, 3}) {
    EXPECT_LT(largest_difference(lagged_covariance(x, lag), Matrix(std::pow(0.6, lag) * covariance)),
              1.5 * tolerance);
  }
}

TEST_F(Breaks, LaggedEdgesActOneWayAndOnlyAtTheirLag) {
  // With every edge lagged, the instantaneous part is white noise.
  const TrialInputs broken = simulate({"lagged=1", "lag=2", "lag_strength=0.3"});
  const Matrix effects = 0.3 * (lagged_covariance(broken.signals, 2) / 0.3).array().round();
  EXPECT_TRUE(identical(broken.graph, plain.graph));
  EXPECT_LT(largest_difference(Matrix(effects + effects.transpose()), Matrix(0.3 * plain.graph)), 1e-12);
  EXPECT_LT(largest_difference(lagged_covariance(broken.signals, 2), effects), sampling);
  EXPECT_LT(lagged_covariance(broken.signals, 1).cwiseAbs().maxCoeff(), 1.5 * sampling);
  EXPECT_LT(
      largest_difference(lagged_covariance(broken.signals), with_ridge(effects.transpose() * effects, 1)),
      2 * sampling);
}

TEST_F(Breaks, AShareOfTheEdgesIsLagged) {
  Matrix weights = plain.graph;
  Random random(1);
  const Matrix effects = take_lagged_edges(weights, 0.5, random);
  EXPECT_EQ((effects.array() != 0).count(), std::lround(0.5 * count_edges(plain.graph)));
  EXPECT_TRUE(identical(Matrix(weights + effects + effects.transpose()), plain.graph));
}

TEST_F(Breaks, HeavyTailsAreStudents) {
  const ArrayXX standard =
      simulate({"tails=3"}).signals.array().rowwise() / covariance.diagonal().array().sqrt().transpose();
  for (const double bound : {0.5, 2.0, 6.0}) {
    const double expected = 2 * boost::math::cdf(boost::math::students_t(3), -bound);
    EXPECT_NEAR((standard.abs() > bound).cast<double>().mean(), expected, 4 * std::sqrt(expected / rows));
  }
}

TEST_F(Breaks, SkewedMarginsAreLogNormal) {
  const ArrayXX skewed =
      simulate({"skew=0.5"}).signals.array().rowwise() / deviations_of(plain.signals).transpose();
  const ArrayXX standard = plain.signals.array().rowwise() / deviations_of(plain.signals).transpose();
  EXPECT_LT(((0.5 * skewed).log1p() - 0.5 * standard).abs().maxCoeff(), 1e-12);
  EXPECT_NEAR(skewed.mean(), std::expm1(0.125) / 0.5, sampling);
}

TEST_F(Breaks, WildCellsAreFewAndFarOutOnEitherSide) {
  const ArrayXX errors = (simulate({"wild=0.01", "wild_size=15"}).signals - plain.signals).array().rowwise() /
                         deviations_of(plain.signals).transpose();
  EXPECT_TRUE((errors == 0 || (errors.abs() - 15).abs() < 1e-9).all());
  EXPECT_NEAR((errors > 0).cast<double>().mean(), 0.005, 0.001);
  EXPECT_NEAR((errors < 0).cast<double>().mean(), 0.005, 0.001);
}

TEST_F(Breaks, FactorsAddAnIndependentPartOfLowRank) {
  const Matrix added = simulate({"factors=2"}).signals - plain.signals;
  const Array variances = decompose(lagged_covariance(added)).values;
  EXPECT_EQ((variances > 1e-12).count(), 2);
  EXPECT_LT((added.transpose() * plain.signals / rows).cwiseAbs().maxCoeff(), 2 * tolerance);

  Matrix wide = Matrix::Constant(300, 300, 3);
  Random random(1);
  add_factors(wide, 20, 0.5, random);
  EXPECT_NEAR((wide.array() - 3).square().mean() / (20 * 0.25 * 9), 1, 0.1);
}

TEST_F(Breaks, HiddenNodesLeaveTheOthersWithTheirSubgraph) {
  const TrialInputs broken = simulate({"hidden=0.25"});
  Indices visible;
  for (Index j = 0; j < n; ++j) {
    if ((broken.signals.row(0).array() == plain.signals(0, j)).any()) visible.push_back(j);
  }
  ASSERT_EQ(visible.size(), 6);
  EXPECT_TRUE(identical(broken.signals, Matrix(plain.signals(Eigen::indexing::all, visible))));
  EXPECT_TRUE(identical(broken.graph, Matrix(plain.graph(visible, visible))));
}

TEST_F(Breaks, HiddenNodesMustLeaveAnEdge) {
  Matrix graph = Matrix::Zero(n, n);
  Matrix signals = plain.signals;
  Random random(1);
  EXPECT_THROW(hide_nodes(graph, signals, 0.25, random), std::runtime_error);
}

TEST_F(Breaks, NegativeEdgesFollowTheSignedLaplacian) {
  const TrialInputs broken = simulate({"negative=0.5"});
  const Matrix weights = implied_weights(broken.signals);
  EXPECT_TRUE(identical(broken.graph, plain.graph));
  EXPECT_TRUE(identical(Matrix(weights.cwiseAbs()), plain.graph));
  EXPECT_EQ((pairs_of(weights) < 0).count(), std::lround(0.5 * count_edges(plain.graph)));
  EXPECT_LT(largest_difference(lagged_covariance(broken.signals), covariance_on(weights)), tolerance);
}

TEST_F(Breaks, NegatedNodesOnlyChangeSign) {
  const ArrayXX signs = simulate({"negated=0.5"}).signals.array() / plain.signals.array();
  EXPECT_EQ((signs == 1).colwise().all().count(), 4);
  EXPECT_EQ((signs == -1).colwise().all().count(), 4);
}

TEST_F(Breaks, MissingCellsLeaveTheRest) {
  const TrialInputs broken = simulate({"missing=0.2"});
  EXPECT_TRUE(broken.has_gaps);
  EXPECT_NEAR(broken.signals.array().isNaN().cast<double>().mean(), 0.2, 0.005);
  EXPECT_TRUE((broken.signals.array().isNaN() || broken.signals.array() == plain.signals.array()).all());
}

TEST(Rewiring, TheSameNoisePassesThroughTheOldGraphAndThenTheNew) {
  const TrialInputs still = simulate({});
  const TrialInputs changing = simulate({"changes=1", "changed_edges=3"});
  const GraphChange& change = changing.changes.at(0);
  EXPECT_EQ(change.row, rows / 2 + 1);
  const Array step = pairs_of(changing.graph - still.graph);
  EXPECT_EQ(change.appeared, pairs_where(step == 1, n));
  EXPECT_EQ(change.vanished, pairs_where(step == -1, n));
  EXPECT_EQ(change.appeared.size(), 2);
  EXPECT_EQ(change.vanished.size(), 1);

  const auto undoing = [](const Matrix& graph) {
    return with_ridge(laplacian_of_pairs(pairs_of(graph), n), 1);
  };
  EXPECT_LT(largest_difference(changing.signals.topRows(rows / 2), still.signals.topRows(rows / 2)), 1e-9);
  EXPECT_LT(largest_difference(changing.signals.bottomRows(rows / 2) * undoing(changing.graph),
                               still.signals.bottomRows(rows / 2) * undoing(still.graph)),
            1e-9);
  EXPECT_THROW(simulate({"changes=1", "changed_edges=60"}), std::runtime_error);
}

TEST(Rewiring, HiddenNodesTakeTheirChangesWithThem) {
  const auto left = changes_among({{5, 5, 5, {{0, 3}, {1, 3}}, {{3, 4}}}, {9, 9, 9, {{0, 1}}}}, {1, 3, 4});
  ASSERT_EQ(left.size(), 1);
  EXPECT_EQ(left[0].appeared, (std::vector<NodePair>{{0, 1}}));
  EXPECT_EQ(left[0].vanished, (std::vector<NodePair>{{1, 2}}));
}

TEST(Dag, EachNodeIsALinearFunctionOfItsParentsAndItsOwnNoise) {
  const TrialInputs inputs = simulate({}, "dag");
  Matrix covariance = lagged_covariance(inputs.signals);
  EXPECT_GT(count_edges(inputs.graph), n);
  // With equal noise variances a node of the greatest variance given the others is childless (Ghoshal and
  // Honorio, 2018). Its regression on them gives its parents' weights, and then it can be left out.
  Indices left{0, 1, 2, 3, 4, 5, 6, 7};
  while (!left.empty()) {
    const Matrix precision = inverse_of(covariance(left, left));
    Index sink = 0;
    EXPECT_NEAR(precision.diagonal().minCoeff(&sink), 1, 0.05);
    Array weights = -precision.row(sink) / precision(sink, sink);
    weights[sink] = 0;
    EXPECT_LT((weights - Array(inputs.graph(left[sink], left))).abs().maxCoeff(), 0.04);
    left.erase(left.begin() + sink);
  }
}

}  // namespace
}  // namespace figlearn
