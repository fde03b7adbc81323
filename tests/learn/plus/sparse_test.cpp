#include <gtest/gtest.h>

#include "graph/centring.hpp"
#include "graph/pairs.hpp"
#include "graph/scores.hpp"
#include "learn/plus/learner.hpp"
#include "learn/plus/sparse/mean_field.hpp"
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
    const Array slopes = -pair_distances(from_basis(dense.gradient, graph.vectors));
    const auto squares_along = [&](const Link& link) -> Vector {
      return (graph.vectors.row(link.first) - graph.vectors.row(link.second)).cwiseAbs2();
    };
    for (Index i = 0; i < 59; i += 7) {
      const LocalLikelihood::Row row = local.row(i);
      EXPECT_LT(largest_difference(row.slope.cast<double>(), slopes.segment(first_pair_of(i, 60), 59 - i)),
                1e-3 * slopes.abs().maxCoeff());
      const Link link{i, i + 1};
      const double exact = squares_along(link).dot(dense.information.matrix() * squares_along(link)) / 2;
      for (const double found :
           {double{row.information[0]}, local.information(link), local.couplings(link, {link})[0]})
        EXPECT_NEAR(found / exact, 1, 0.05) << kind;
    }
  }
}

TEST(SettledGraph, IsWhatTheFullSearchFinds) {
  for (const std::uint64_t seed : {1, 2, 3}) {
    const DrawnProblem problem = small_world(90, 3000, seed);
    const SettledGraph graph = settled(problem.moments()).value_or(SettledGraph{});
    ASSERT_EQ(graph.probabilities.size(), count_pairs(90));
    Monitor silent;
    const Estimate full = search_for_graph(problem.moments(), false, silent).estimate;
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
    const Estimate estimate = search_for_graph(problem.moments(), false, silent).estimate;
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
