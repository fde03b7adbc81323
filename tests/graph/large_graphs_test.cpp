// Graphs, signals and scores that are held as lists, against their dense twins and closed forms.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "base/catalogue.hpp"
#include "base/errors.hpp"
#include "graph/models/model.hpp"
#include "graph/scores.hpp"
#include "graph/signals.hpp"
#include "graph/sparse_signals.hpp"
#include "support/matrices.hpp"
#include "support/sparse_graphs.hpp"

namespace figlearn {
namespace {

SparseGraph drawn_as_list(std::string_view name, const std::vector<std::string>& settings) {
  const GraphModel& model = find_named(graph_models(), name, "graph model");
  Random random(1);
  return draw_sparse_graph(model, parse_settings(model.options, settings), random);
}

bool lists_pairs_once_in_order(const SparseGraph& graph) {
  std::pair<Node, Node> last{-1, -1};
  return std::ranges::all_of(graph.pairs, [&](const WeightedPair& pair) {
    const std::pair ends(pair.source, pair.target);
    return std::exchange(last, ends) < ends && pair.source < pair.target && pair.target < graph.nodes;
  });
}

TEST(LargeGraphs, AListHoldsTheSameDrawAsAMatrix) {
  const std::vector<std::string> settings{"nodes=40", "weight_min=2", "weight_max=3"};
  for (const GraphModel& model : graph_models()) {
    Random random(1);
    EXPECT_LT(testing::largest_difference(testing::matrix_of(drawn_as_list(model.name, settings)),
                                          draw_graph(model.name, settings, random)),
              1e-6)
        << model.name;
  }
}

TEST(LargeGraphs, HaveAboutTheEdgesThatTheirModelsForetell) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
      {"sbm", {"blocks=7", "p_in=1e-3", "p_out=1e-4"}},
      {"erdos-renyi", {"p=2e-4"}},
      {"bipartite", {"p=4e-4"}},
      {"barabasi-albert", {}},
      {"watts-strogatz", {}},
      {"geometric", {"radius=0.01"}},
      {"grid", {}}};
  ASSERT_EQ(cases.size(), graph_models().size());
  for (auto [name, settings] : cases) {
    settings.emplace_back("nodes=20000");
    const GraphModel& model = find_named(graph_models(), name, "graph model");
    const double expected = model.edges(parse_settings(model.options, settings));
    const SparseGraph graph = drawn_as_list(name, settings);
    EXPECT_NEAR(static_cast<double>(graph.pairs.size()), expected, 5 * std::sqrt(expected)) << name;
    EXPECT_TRUE(lists_pairs_once_in_order(graph)) << name;
  }
}

TEST(LargeGraphs, SkippingGivesEachPairItsChance) {
  // In blocks of four, so that a slip at either end of a run of pairs would show.
  const SparseGraph graph = drawn_as_list("sbm", {"nodes=40000", "blocks=10000", "p_in=0.3", "p_out=1e-5"});
  Matrix inner = Matrix::Zero(4, 4);
  double outer = 0;
  for (const WeightedPair& pair : graph.pairs)
    ++(pair.source / 4 == pair.target / 4 ? inner(pair.source % 4, pair.target % 4) : outer);
  for (Index i = 0; i < 4; ++i) {
    for (Index j = i + 1; j < 4; ++j) EXPECT_NEAR(inner(i, j), 3000, 5 * std::sqrt(2100.0));
  }
  EXPECT_NEAR(outer, 8000, 5 * std::sqrt(8000.0));
  EXPECT_EQ(drawn_as_list("sbm", {"nodes=12000", "blocks=3000", "p_in=1", "p_out=0"}).pairs.size(), 18000U);
}

TEST(LargeGraphs, APolynomialMatchesEachFilterOrIsRefused) {
  const std::vector<std::string> with_a_jump{"normal", "frequency-scaling", "variance-shifting", "hop"};
  Random random(2);
  const Matrix noise = white_noise(7, 60, random);
  for (const char* model : {"barabasi-albert", "sbm", "grid"}) {
    SparseGraph graph = drawn_as_list(model, {"nodes=60", "weight_min=0.5"});
    graph.pairs[3].weight *= -1;
    const Spectrum spectrum = graph_spectrum(testing::matrix_of(graph), Degrees::absolute);
    for (const FilterKind& kind : filter_kinds()) {
      const Filter filter = make_filter(kind.name);
      Matrix signals = noise;
      if (std::ranges::count(with_a_jump, kind.name) > 0) {
        EXPECT_THROW(filter_by_polynomial(signals, graph, filter), InputError) << kind.name;
        continue;
      }
      filter_by_polynomial(signals, graph, filter);
      // These two go by the largest eigenvalue, which is known less well.
      const double tolerance =
          kind.name == "diffusion" || kind.name == "cosine" ? 2e-4 : polynomial_tolerance;
      EXPECT_LT((signals - filtered_signals(noise, spectrum, filter)).norm() / noise.norm(),
                1.1 * tolerance * filter.response(spectrum.values).abs().maxCoeff())
          << model << " " << kind.name;
    }
  }
}

TEST(LargeGraphs, AFilterMayBeTooSharpForTheGraph) {
  const SparseGraph graph = drawn_as_list("grid", {"nodes=60"});
  Matrix signals = Matrix::Ones(2, 60);
  for (const char* scale : {"scale=1e5", "scale=1e12"})
    EXPECT_THROW(filter_by_polynomial(signals, graph, make_filter("heat", {scale})), InputError);
}

TEST(LargeGraphs, WithoutEdgesTheSignalsAreScaledNoise) {
  Matrix signals = Matrix::Ones(2, 5);
  filter_by_polynomial(signals, {5}, make_filter("frequency-shifting", {"shift=2"}));
  EXPECT_LT(testing::largest_difference(signals, Matrix::Constant(2, 5, 0.5)), 1e-6);
}

TEST(LargeGraphs, ListsScoreAsTheirMatricesDo) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const auto n = static_cast<Node>(2 + random.below(10));
    const double true_share = static_cast<double>(random.below(5)) / 4;
    const double listed_share = static_cast<double>(random.below(5)) / 4;
    SparseGraph truth{n};
    SparseGraph learned{n};
    Matrix adjacency = Matrix::Zero(n, n);
    for (Node i = 0; i < n; ++i) {
      for (Node j = i + 1; j < n; ++j) {
        if (random.uniform() < true_share)
          truth.pairs.push_back({i, j, static_cast<float>(1 + random.uniform())});
        if (random.uniform() >= listed_share) continue;
        // With ties, and with weights at and below that of the unlisted pairs.
        learned.pairs.push_back({i, j, static_cast<float>(random.below(5)) - 1});
        learned.pairs.back().is_edge = random.below(2) == 0;
        set_edge(adjacency, i, j, learned.pairs.back().is_edge ? 1 : 0);
      }
    }
    const Matrix dense_truth = testing::matrix_of(truth);
    const Matrix weights = testing::matrix_of(learned);
    const Scores of_lists = score_graph(truth, learned);
    const Scores of_matrices = score_graph(dense_truth, weights, adjacency);
    for (const auto& [name, field] : score_fields)
      EXPECT_NEAR(of_lists.*field, of_matrices.*field, 1e-7) << name << " " << seed;
    EXPECT_NEAR(laplacian_error(truth, learned), laplacian_error(dense_truth, weights, adjacency), 1e-7)
        << seed;
  }
}

TEST(LargeGraphs, ScoresCountHalfATrillionPairs) {
  constexpr Node n = 1'000'000;
  constexpr double pairs = 499'999'500'000;
  const Scores scores =
      score_graph({n, {{0, 1, 1}, {5, n - 1, 1}}}, {n, {{0, 1, 0.9F}, {0, 2, 0.8F}, {7, 8, 0.7F}}});
  EXPECT_DOUBLE_EQ(scores.f1, 0.4);
  EXPECT_DOUBLE_EQ(scores.density, 2 / pairs);
  EXPECT_DOUBLE_EQ(scores.average_precision, (1 + 2 / pairs) / 2);
  EXPECT_NEAR(scores.auc, 0.75, 1e-9);
  EXPECT_EQ(structure_implied_by(scores, n).shd, 3);
  EXPECT_NEAR(structure_implied_by(scores, n).mcc, 1 / std::sqrt(6.0), 1e-9);
}

}  // namespace
}  // namespace figlearn
