#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <bit>

#include "graph/centring.hpp"
#include "graph/pairs.hpp"
#include "graph/scores.hpp"
#include "learn/plus/learner.hpp"
#include "learn/plus/sparse/degree_messages.hpp"
#include "learn/plus/sparse/local_likelihood.hpp"
#include "learn/registry.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"
#include "plus_problems.hpp"

namespace figlearn::plus {
namespace {

using testing::relative_distance;

DrawnProblem small_world(Index nodes, std::size_t signals, std::uint64_t seed = 1) {
  return draw_problem("watts-strogatz", {"nodes=" + std::to_string(nodes)},
                      make_filter("power", {"exponent=-0.5"}), signals, seed);
}

Links links_of(const Matrix& graph) {
  Links links;
  for (Index i = 0; i < graph.rows(); ++i) {
    for (Index j = i + 1; j < graph.rows(); ++j) {
      if (graph(i, j) != 0) links.push_back({i, j, graph(i, j)});
    }
  }
  return links;
}

std::optional<SettledGraph> settled(const Moments& moments) {
  Monitor silent;
  return settle_graph(moments.covariance, moments.count - 1, silent);
}

TEST(LocalLikelihood, AgreesWithTheDenseExpansion) {
  for (const std::string_view kind : {"heat", "frequency-shifting", "diffusion"}) {
    const DrawnProblem problem = draw_problem("watts-strogatz", {"nodes=60"}, make_filter(kind), 3000, 2);
    Matrix covariance = problem.moments().covariance;
    covariance /= covariance.diagonal().mean();
    Links links = links_of(problem.truth);
    links[5].weight = 0.5;
    Monitor silent;
    const LocalLikelihood local(covariance.cast<float>(), 3000, links, silent);

    const Spectrum graph = decompose_off_constant(laplacian_of_pairs(pairs_of_links(links, 60), 60));
    EXPECT_LT(largest_difference(local.filter().eigenvalues, graph.values), 1e-4);
    const Expansion dense = expand_likelihood(local.filter(), in_basis(covariance, graph.vectors), 3000);
    const auto expect_slopes = [&](const LocalLikelihood::Slopes& found, const ArrayXX& in_eigenvectors,
                                   double share) {
      const Matrix gradient = -from_basis(in_eigenvectors, graph.vectors);
      const double bound = share * gradient.cwiseAbs().maxCoeff();
      EXPECT_LT(largest_difference(found.degrees, gradient.diagonal()), bound) << kind;
      for (Index k = 0; const auto& [i, j, weight] : links)
        EXPECT_NEAR(found.own[k++], -2 * gradient(i, j), 2 * bound);
    };
    expect_slopes(local.slopes_after({}, links), dense.gradient, 1e-3);
    const Links changes{{2, 40, 1}, {links[9].first, links[9].second, -1}};
    const ArrayXX change = in_basis(laplacian_of_pairs(pairs_of_links(changes, 60), 60), graph.vectors);
    expect_slopes(local.slopes_after(changes, links), dense.gradient + dense.information * change / 2, 0.05);

    const auto information_along = [&](const Vector& direction) {
      const Vector squares = direction.cwiseAbs2();
      return squares.dot(dense.information.matrix() * squares) / 2;
    };
    for (Index i = 0; i < 59; i += 7) {
      EXPECT_NEAR(local.row(i, i + 1, 1).information[0] /
                      information_along(graph.vectors.row(i) - graph.vectors.row(i + 1)),
                  1, 0.05)
          << kind;
      EXPECT_NEAR(local.degree_information()[i] / information_along(graph.vectors.row(i)), 1, 0.005) << kind;
    }
  }
}

/// The logarithms of the sums over every set of edges: as they are, and with one edge more.
std::pair<double, double> totals_by_subsets(const Array& log_odds, const std::function<double(Index)>& gain) {
  ArrayXX logs(2, 1 << log_odds.size());
  for (unsigned subset = 0; subset < logs.cols(); ++subset) {
    const int degree = std::popcount(subset);
    double sum = 0;
    for (Index k = 0; k < log_odds.size(); ++k)
      sum += (subset >> k & 1) * log_odds[k] + (k < degree ? gain(k) : 0);
    logs.col(subset) << sum, sum + gain(degree);
  }
  const auto log_sum = [](const Array& x) { return x.maxCoeff() + std::log((x - x.maxCoeff()).exp().sum()); };
  return {log_sum(logs.row(0)), log_sum(logs.row(1))};
}

RC_GTEST_PROP(DegreeMessages, GiveEachPairItsExactProbability, (std::uint64_t seed)) {
  Random random(seed);
  const double spread = *rc::gen::element(1.0, 10.0, 200.0);
  const double information = *rc::gen::element(0.1, 30.0, 1000.0);
  const double wanted = *rc::gen::element(-1.0, 0.4, 2.5, 4.0, 12.0);
  const Array log_odds = spread * white_noise(8, 1, random).array();
  const auto gain = [&](Index degree) { return information * (wanted - 0.5 - degree); };
  const DegreeMessages messages = degree_messages(log_odds, gain);
  RC_ASSERT(std::abs(messages.log_total - totals_by_subsets(log_odds, gain).first) < 2e-3);
  for (Index k = 0; k < 8; ++k) {
    const Array others = log_odds(indices_where(Array::LinSpaced(8, 0, 7) != k));
    const auto [without, with] = totals_by_subsets(others, gain);
    RC_ASSERT(std::abs(logistic(log_odds[k] + messages.to_pairs[k]) -
                       logistic(log_odds[k] + with - without)) < 2e-3);
  }
}

TEST(SettledGraph, FindsTheFaintEdgesOfHubsAndKnowsHowWell) {
  for (const std::uint64_t seed : {1, 2, 3}) {
    const DrawnProblem problem = draw_problem("barabasi-albert", {"nodes=300", "links=3"},
                                              make_filter("power", {"exponent=-0.5"}), 2000, seed);
    const Estimate estimate = run_method("figlearn-plus", {problem.moments()}, {});
    const auto scores = score_graph(problem.truth, estimate.weights, estimate.adjacency);
    EXPECT_GT(scores.f1, 0.94);
    EXPECT_NEAR(estimate.expected_precision.value_or(0), scores.precision, 0.03);
    EXPECT_NEAR(estimate.expected_recall.value_or(0), scores.recall, 0.03);
  }
}

TEST(SettledGraph, IsFoundForSignalsThatSumToZeroWhicheverWayTheSumRounds) {
  for (const std::uint64_t seed : {1, 2, 3, 4, 5, 6}) {
    const DrawnProblem problem =
        draw_problem("watts-strogatz", {"nodes=90"}, make_filter("normal"), 3000, seed);
    const Array probabilities = settled(problem.moments()).value_or(SettledGraph{}).probabilities;
    ASSERT_EQ(probabilities.size(), count_pairs(90)) << seed;
    EXPECT_LT((probabilities - pairs_of(problem.truth)).abs().sum(), 1);
  }
}

TEST(SettledGraph, FreesWrongEdgesThatHoldEachOtherInAClusteredGraph) {
  const DrawnProblem problem = draw_problem("geometric", {"nodes=300", "radius=0.095"},
                                            make_filter("power", {"exponent=-1"}), 2000, 1);
  const Array probabilities = settled(problem.moments()).value_or(SettledGraph{}).probabilities;
  ASSERT_EQ(probabilities.size(), count_pairs(300));
  EXPECT_LT((probabilities - pairs_of(problem.truth)).abs().sum(), 4);
}

TEST(SettledGraph, IsWhatTheFullSearchFinds) {
  for (const std::uint64_t seed : {1, 2, 3}) {
    const DrawnProblem problem = small_world(90, 3000, seed);
    const SettledGraph graph = settled(problem.moments()).value_or(SettledGraph{});
    ASSERT_EQ(graph.probabilities.size(), count_pairs(90));
    Monitor silent;
    const Estimate full = GraphSearch(problem.moments(), false).search_in_full(silent).estimate;
    const Estimate quick = estimate_of(graph, VaryingNodes(Array::Ones(90)));
    EXPECT_TRUE(identical(quick.adjacency, problem.truth));
    EXPECT_LT(largest_difference(quick.weights, full.weights), 0.05);

    const FittedFilter filter = quick.filter.value_or(FittedFilter{});
    const auto [values, vectors] = graph_spectrum(problem.truth);
    EXPECT_LT(relative_distance(filter.matrix, compose(vectors, (1 + values).rsqrt())), 0.02);
    EXPECT_LT(
        relative_distance(filter.matrix, compose(graph_spectrum(filter.graph).vectors, filter.response)),
        1e-4);
    EXPECT_LT(relative_distance(
                  refitted(filter, 4 * problem.moments().covariance, 3000).value_or(FittedFilter{}).matrix,
                  2 * filter.matrix),
              1e-3);
  }
}

TEST(SettledGraph, DependsOnNeitherTheUnitNorTheOrderOfTheNodes) {
  const Matrix signals = small_world(90, 1500).signals;
  const Array forwards = settled(moments_of(signals)).value_or(SettledGraph{}).probabilities;
  const Array backwards =
      settled(moments_of(1e25 * signals.rowwise().reverse())).value_or(SettledGraph{}).probabilities;
  ASSERT_EQ(forwards.size() + backwards.size(), 2 * count_pairs(90));
  EXPECT_LT(largest_difference(matrix_of_pairs(forwards, 90), matrix_of_pairs(backwards, 90).reverse()),
            1e-3);
}

TEST(SettledGraph, IsNotGivenWhereItWouldBeAGuess) {
  Random random(3);
  const Matrix signals = small_world(90, 3000).signals;
  const Vector units = Vector::LinSpaced(90, 0.8, 1.25);
  const Matrix factor = white_noise(3000, 1, random) * white_noise(1, 90, random);
  Matrix opposed = signals;
  opposed.col(50) = 0.95 * signals.col(50) - 0.3 * signals.col(3);
  const std::vector<std::pair<std::string_view, Matrix>> tables{
      {"one negative link", opposed},
      {"few signals", signals.topRows(250)},
      {"unequal units", signals * units.asDiagonal()},
      {"a hidden factor", signals + 0.2 * factor},
      {"independent columns", white_noise(3000, 90, random)},
      {"unequal weights", draw_problem("watts-strogatz", {"nodes=90", "weight_min=0.3", "weight_max=2"},
                                       make_filter("heat"), 3000, 1)
                              .signals},
      {"a rising filter",
       draw_problem("watts-strogatz", {"nodes=90"}, make_filter("power"), 3000, 1).signals}};
  for (const auto& [name, table] : tables) EXPECT_FALSE(settled(moments_of(table)).has_value()) << name;
}

TEST(ManyNodes, HaveTheirTrendFoundWithoutTheShortcut) {
  for (const std::string exponent : {"-0.5", "0.5"}) {
    const DrawnProblem problem = draw_problem("watts-strogatz", {"nodes=250"},
                                              make_filter("power", {"exponent=" + exponent}), 3000, 1);
    Monitor silent;
    const Estimate estimate = GraphSearch(problem.moments(), false).search_in_full(silent).estimate;
    EXPECT_GT(score_graph(problem.truth, estimate.weights, estimate.adjacency).f1, 0.99) << exponent;
    EXPECT_FALSE(estimate.filter.value_or(FittedFilter{}).is_settled);
  }
}

TEST(SettledGraph, ServesManyNodesWithOneThatIsStuck) {
  const DrawnProblem problem = small_world(fewest_sparse_nodes, 2000);
  Matrix signals = Matrix::Zero(2000, fewest_sparse_nodes + 1);
  signals.rightCols(fewest_sparse_nodes) = problem.signals;
  const Estimate estimate = run_method("figlearn-plus", {moments_of(signals)}, {});
  EXPECT_TRUE(estimate.filter.value_or(FittedFilter{}).is_settled);
  const auto kept = [](const Matrix& a) -> Matrix {
    return a.bottomRightCorner(fewest_sparse_nodes, fewest_sparse_nodes);
  };
  EXPECT_GT(score_graph(problem.truth, kept(estimate.weights), kept(estimate.adjacency)).f1, 0.99);
}

}  // namespace
}  // namespace figlearn::plus
