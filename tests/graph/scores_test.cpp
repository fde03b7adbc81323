#include "graph/scores.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "graph/laplacian.hpp"
#include "stats/random.hpp"

namespace figlearn {
namespace {

/// The scores of a ranking, straight from their definitions.
Scores by_definition(const std::vector<double>& of_edges, const std::vector<double>& of_others) {
  const auto at_least = [](const std::vector<double>& weights, double bound) {
    return static_cast<double>(
        std::count_if(weights.begin(), weights.end(), [&](double w) { return w >= bound; }));
  };
  const auto edges = static_cast<double>(of_edges.size());
  Scores scores;
  for (const double weight : of_edges) {
    for (const double other : of_others) {
      scores.auc += (weight > other    ? 1
                     : weight == other ? 0.5
                                       : 0) /
                    edges / static_cast<double>(of_others.size());
    }
    const double hits = at_least(of_edges, weight);
    const double called = hits + at_least(of_others, weight);
    scores.average_precision += hits / called / edges;
    scores.oracle_f1 = std::max(scores.oracle_f1, 2 * hits / (called + edges));
  }
  return scores;
}

TEST(Scores, OfRankingsWithManyTiesMatchTheirDefinitions) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const Index n = 2 + random.below(10);
    const std::size_t levels = 1 + random.below(6);
    Matrix truth = Matrix::Zero(n, n);
    Matrix weights = Matrix::Zero(n, n);
    std::vector<double> of_edges;
    std::vector<double> of_others;
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < i; ++j) {
        set_edge(truth, i, j, random.uniform() < 0.3 ? 1 : 0);
        set_edge(weights, i, j, static_cast<double>(random.below(levels)));
        (truth(i, j) != 0 ? of_edges : of_others).push_back(weights(i, j));
      }
    }
    const Scores scores = score_graph(truth, weights, truth);
    const Scores expected = by_definition(of_edges, of_others);
    EXPECT_NEAR(scores.auc, expected.auc, 1e-12) << seed;
    EXPECT_NEAR(scores.average_precision, expected.average_precision, 1e-12) << seed;
    EXPECT_NEAR(scores.oracle_f1, expected.oracle_f1, 1e-12) << seed;
  }
}

TEST(Scores, CountTheDiagonalOnlyInAccuracy) {
  Matrix truth = Matrix::Zero(4, 4);
  Matrix learned = Matrix::Zero(4, 4);
  for (Index j = 1; j < 4; ++j) set_edge(truth, 0, j);
  set_edge(learned, 0, 1);
  set_edge(learned, 2, 3);
  const Scores scores = score_graph(truth, learned, learned);
  EXPECT_DOUBLE_EQ(scores.precision, 1.0 / 2);
  EXPECT_DOUBLE_EQ(scores.recall, 1.0 / 3);
  EXPECT_DOUBLE_EQ(scores.f1, 2.0 / 5);
  EXPECT_DOUBLE_EQ(scores.accuracy, 10.0 / 16);
  EXPECT_DOUBLE_EQ(scores.density, 3.0 / 6);
  EXPECT_DOUBLE_EQ(scores.weight_error * scores.weight_error, 5.0 / 6);
  EXPECT_EQ(score_graph(truth, 4.0 * truth, truth).weight_error, 0);
}

TEST(Scores, OfAnEmptyGraphAreZeroAndNotNaN) {
  const Matrix empty = Matrix::Zero(3, 3);
  Scores expected;
  expected.accuracy = 1;
  EXPECT_EQ(score_graph(empty, empty, empty), expected);
}

}  // namespace
}  // namespace figlearn
