#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "graph/laplacian.hpp"
#include "graph/scores.hpp"
#include "learn/registry.hpp"
#include "linalg/products.hpp"
#include "plus_problems.hpp"

namespace figlearn::plus {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Estimate learned(const Moments& moments, const std::vector<std::string>& settings = {}) {
  return run_method("figlearn-plus", {moments}, settings);
}

Scores scores_of(const DrawnProblem& problem, const Estimate& estimate) {
  return score_graph(problem.truth, estimate.weights, estimate.adjacency);
}

double f1_on(const DrawnProblem& problem) {
  return scores_of(problem, learned(problem.moments())).f1;
}

DrawnProblem random_graph_problem(std::string_view filter, std::size_t count, std::uint64_t seed = 1) {
  return draw_problem("erdos-renyi", {"nodes=30", "p=0.2"}, make_filter(filter), count, seed);
}

Matrix model_covariance(const FittedFilter& filter) {
  return compose(decompose(laplacian(filter.graph)).vectors, filter.response.square());
}

void expect_well_formed(const Estimate& estimate, Index nodes) {
  ASSERT_EQ(estimate.weights.rows(), nodes);
  EXPECT_TRUE(identical(estimate.weights, estimate.weights.transpose()));
  EXPECT_TRUE(identical(estimate.adjacency, estimate.adjacency.transpose()));
  EXPECT_EQ(estimate.weights.trace() + estimate.adjacency.trace(), 0);
  EXPECT_GE(estimate.weights.minCoeff(), 0);
  EXPECT_LE(estimate.weights.maxCoeff(), 1);
  const FittedFilter filter = estimate.filter.value();
  ASSERT_EQ(filter.response.size(), nodes);
  EXPECT_TRUE(filter.response.allFinite());
  EXPECT_LT(largest_difference(filter.eigenvalues, decompose(laplacian(filter.graph)).values),
            1e-8 * (1 + filter.eigenvalues(Eigen::indexing::last)));
}

TEST(PlusLearner, RecoversTheGraphUnderEveryFilter) {
  for (const FilterKind& kind : filter_kinds()) {
    const DrawnProblem problem = random_graph_problem(kind.name, 5000);
    const Estimate estimate = learned(problem.moments());
    expect_well_formed(estimate, 30);
    EXPECT_GT(scores_of(problem, estimate).f1, 0.97) << kind.name;
    EXPECT_THAT(estimate.warnings, IsEmpty()) << kind.name;
  }
}

TEST(PlusLearner, RecoversEveryGraphModel) {
  for (const GraphModel& model : graph_models()) {
    EXPECT_GT(f1_on(draw_problem(model.name, {"nodes=36"}, make_filter("heat"), 3000, 2)), 0.97)
        << model.name;
  }
}

TEST(PlusLearner, TellsADenseGraphFromItsComplement) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    EXPECT_GT(f1_on(draw_problem("sbm", {"nodes=70", "p_in=0.75"}, make_filter("heat"), 500, seed)), 0.97);
  }
}

TEST(PlusLearner, TheConstantVectorRevealsAGraphOfMoreThanHalfThePairs) {
  for (const char* filter : {"heat", "frequency-shifting"}) {
    const DrawnProblem problem =
        draw_problem("erdos-renyi", {"nodes=24", "p=0.7"}, make_filter(filter), 5000, 1);
    const Estimate estimate = learned(problem.moments());
    expect_well_formed(estimate, 24);
    EXPECT_GT(scores_of(problem, estimate).f1, 0.97) << filter;
  }
}

TEST(PlusLearner, FindsComponentsWhoseVectorsTheFilterRemoves) {
  for (const char* filter : {"normal", "highpass"}) {
    const DrawnProblem problem =
        draw_problem("sbm", {"nodes=36", "blocks=3", "p_in=0.4", "p_out=0"}, make_filter(filter), 3000, 3);
    EXPECT_GT(f1_on(problem), 0.95) << filter;
  }
}

TEST(PlusLearner, OneToweringDirectionIsNotTakenForLowRank) {
  Random random(9);
  Matrix bridged = draw_graph("sbm", {"nodes=40", "p_in=0.4", "p_out=0"}, random);
  set_edge(bridged, 0, 39);
  const DrawnProblem problem = signals_on(bridged, make_filter("hop"), 1000, random);
  const Estimate estimate = learned(problem.moments());
  EXPECT_GT(scores_of(problem, estimate).f1, 0.95);
  EXPECT_NEAR(model_covariance(estimate.filter.value()).trace() / problem.moments().covariance.trace(), 1,
              0.2);
}

TEST(PlusLearner, FittedModelIsCloserToTheTruthThanTheSample) {
  const DrawnProblem problem = random_graph_problem("heat", 1000);
  const Spectrum graph = graph_spectrum(problem.truth);
  const Matrix root = compose(graph.vectors, make_filter("heat").response(graph.values));
  const Moments moments = problem.moments();
  EXPECT_LT((model_covariance(learned(moments).filter.value()) - root * root).norm(),
            0.7 * (moments.covariance - root * root).norm());
}

TEST(PlusLearner, RealWeightsFollowAWeightedGraph) {
  const DrawnProblem problem = draw_problem(
      "erdos-renyi", {"nodes=30", "p=0.2", "weight_min=0.5", "weight_max=2"}, make_filter("heat"), 5000, 4);
  const Estimate estimate = learned(problem.moments(), {"weights=real"});
  const double unweighted_error =
      score_graph(problem.truth, edges_above(problem.truth, 0), problem.truth).weight_error;
  EXPECT_LT(scores_of(problem, estimate).weight_error, unweighted_error / 3);
  EXPECT_GT(scores_of(problem, estimate).f1, 0.97);
}

TEST(PlusLearner, ExpectedPrecisionAndRecallComeTrue) {
  double precision_error = 0;
  double recall_error = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const DrawnProblem problem = random_graph_problem("heat", 150, seed);
    const Estimate estimate = learned(problem.moments());
    precision_error += (estimate.expected_precision.value() - scores_of(problem, estimate).precision) / 20;
    recall_error += (estimate.expected_recall.value() - scores_of(problem, estimate).recall) / 20;
  }
  EXPECT_NEAR(precision_error, 0, 0.05);
  EXPECT_NEAR(recall_error, 0, 0.05);
}

TEST(PlusLearner, FewerSignalsThanNodesDoAsWellAsCorrelation) {
  double f1_gain = 0;
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const DrawnProblem problem =
        draw_problem("erdos-renyi", {"nodes=50"}, make_filter("frequency-shifting"), 25, seed);
    const Moments moments = problem.moments();
    f1_gain += f1_on(problem) - scores_of(problem, run_method("correlation", {moments})).f1;
  }
  EXPECT_GT(f1_gain, 0);
}

TEST(PlusLearner, WarnsOfTooFewSignals) {
  EXPECT_THAT(learned(random_graph_problem("heat", 20).moments()).warnings,
              Contains(HasSubstr("20 signals are too few")));
}

TEST(PlusLearner, WarnsOfABadFit) {
  Random random(5);
  const Matrix mixing = white_noise(30, 30, random);
  const Moments mixed = moments_of(white_noise(2000, 30, random) * mixing);
  EXPECT_THAT(learned(mixed).warnings, Contains(HasSubstr("fits badly")));
}

TEST(PlusLearner, ClaimsNothingOfWhiteNoise) {
  Random random(6);
  const Estimate estimate = learned(moments_of(white_noise(500, 30, random)));
  EXPECT_THAT(estimate.warnings, Contains(HasSubstr("too few")));
  EXPECT_LT(estimate.expected_precision.value(), 0.5);
}

TEST(PlusLearner, ConstantNodesGetNoEdgesAndChangeNothing) {
  const Moments moments = random_graph_problem("heat", 300).moments();
  Moments padded{moments.count, Vector::Zero(31), Matrix::Zero(31, 31)};
  padded.covariance.bottomRightCorner(30, 30) = moments.covariance;
  const Estimate plain = learned(moments);
  const Estimate estimate = learned(padded);
  expect_well_formed(estimate, 31);
  EXPECT_EQ(estimate.weights.row(0).maxCoeff(), 0);
  EXPECT_TRUE(identical(estimate.weights.bottomRightCorner(30, 30), plain.weights));
}

TEST(PlusLearner, SaysSoWhenThereIsNothingToLearn) {
  Random random(7);
  const std::vector<Matrix> covariances{Matrix::Zero(6, 6), Matrix::Constant(6, 6, 2.5),
                                        Matrix::Identity(6, 6), gram(white_noise(9, 3, random)),
                                        Matrix::Ones(1, 1)};
  for (const Matrix& covariance : covariances) {
    const Estimate estimate = learned({100, Vector::Zero(covariance.rows()), covariance});
    expect_well_formed(estimate, covariance.rows());
    EXPECT_EQ(count_edges(estimate.adjacency), 0);
    EXPECT_THAT(estimate.warnings, Contains(HasSubstr("tell nothing")));
  }
}

TEST(PlusLearner, SurvivesAwkwardSignals) {
  Random random(8);
  for (const std::size_t nodes : {4, 5, 9, 25}) {
    for (const std::size_t count : {2, 3, 10, 400}) {
      SCOPED_TRACE(std::to_string(nodes) + " nodes, " + std::to_string(count) + " signals");
      const Matrix noise = white_noise(count, nodes, random);
      Matrix twins = noise;
      Matrix lopsided = noise;
      twins.col(1) = twins.col(0);
      lopsided.col(0) *= 1e6;
      const Matrix mixing = white_noise(2, nodes, random);
      const Matrix rank_two = white_noise(count, 2, random) * mixing;
      for (const Matrix& signals : {noise, twins, lopsided, rank_two})
        expect_well_formed(learned(moments_of(signals)), nodes);
    }
  }
}

TEST(PlusLearner, ReportsProgressAndCanBeStopped) {
  struct Impatient : Monitor {
    std::vector<double> fractions;
    void step(double fraction) override {
      fractions.push_back(fraction);
      if (fractions.size() == 6) throw std::runtime_error("enough");
    }
  } monitor;
  const Method& method = find_method("figlearn-plus");
  const Moments moments = random_graph_problem("heat", 300).moments();
  EXPECT_THROW(run_method(method, {moments}, Parameters(method.options), monitor), std::runtime_error);
  EXPECT_TRUE(std::ranges::is_sorted(monitor.fractions));
  EXPECT_EQ(monitor.fractions.size(), 6);
}

TEST(PlusLearner, GivesTheSameBitsAfterOtherFits) {
  const Moments moments = random_graph_problem("normal", 200).moments();
  const Estimate first = learned(moments);
  learned(random_graph_problem("highpass", 50).moments());
  EXPECT_TRUE(identical(learned(moments).weights, first.weights));
}

RC_GTEST_PROP(PlusLearner, IgnoresUnitsAndTheOrderOfNodes, (std::uint32_t seed)) {
  constexpr std::size_t nodes = 20;
  const FilterKind& kind = filter_kinds()[seed % filter_kinds().size()];
  const auto count = *rc::gen::element<Index>(15, 100, 1000);
  const double unit = *rc::gen::element(1e-40, 1e-3, 1.0, 7e25);
  const Moments moments =
      draw_problem("watts-strogatz", {"nodes=20", "degree=4"}, make_filter(kind.name), count, seed).moments();
  Random random(seed);
  const Indices order = random_order(nodes, random);
  const auto shuffled = [&](const Matrix& matrix) -> Matrix { return matrix(order, order); };

  const Estimate plain = learned(moments);
  const Estimate changed = learned({count, moments.mean, unit * shuffled(moments.covariance)});
  RC_ASSERT(largest_difference(changed.weights, shuffled(plain.weights)) < 1e-4);
  RC_ASSERT(identical(changed.adjacency, shuffled(plain.adjacency)));
}

}  // namespace
}  // namespace figlearn::plus
