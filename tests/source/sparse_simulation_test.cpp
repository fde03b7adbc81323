// Simulations on a list of edges, against those on its matrix.
#include <gtest/gtest.h>

#include "base/catalogue.hpp"
#include "graph/models/model.hpp"
#include "source/simulation.hpp"
#include "stats/columns.hpp"
#include "support/matrices.hpp"
#include "support/sparse_graphs.hpp"

namespace figlearn {
namespace {

TEST(SparseSimulation, EveryBreakGivesTheSignalsOfTheDenseOne) {
  const GraphModel& model = graph_models().front();
  const Parameters parameters(model.options);
  Random random(0);
  const SparseGraph graph = draw_sparse_graph(model, parameters, random);
  const Filter filter = make_filter("frequency-shifting");
  const std::vector<std::string> breaks{"negative=0.3", "lagged=0.3",  "tails=5",     "memory=0.6",
                                        "factors=2",    "noise=0.2",   "skew=0.3",    "wild=0.05",
                                        "gains=1",      "negated=0.4", "missing=0.1", "hidden=0.2"};
  // Each break joins the earlier ones.
  std::vector<std::string> settings{"samples=21", "lag=2"};
  for (const std::string& added : breaks) {
    settings.push_back(added);
    const Parameters signals = parse_settings(signal_options(), settings);
    const Draw draw{parameters, 1, nullptr, &filter, 2, signals, 0};
    const TrialInputs sparse = simulate_on(graph, draw);
    const TrialInputs dense = simulate_on(testing::matrix_of(graph), draw);
    EXPECT_TRUE(testing::identical(testing::matrix_of(sparse.sparse_graph), dense.graph)) << added;
    EXPECT_LT(testing::relative_distance(zero_filled(sparse.signals), zero_filled(dense.signals)), 1e-4)
        << added;
    EXPECT_EQ(sparse.has_gaps, dense.has_gaps);
  }
}

TEST(SparseSimulation, ANodeOfALargeDagIsTheSumOfItsParentsAndItsNoise) {
  const Source& source = find_source("dag");
  const Parameters parameters = parse_settings(source.options, {"nodes=10001", "p=4e-4"});
  const Parameters signals = parse_settings(signal_options(), {"samples=2"});
  const Draw draw{parameters, 1, nullptr, nullptr, 0, signals, 0};
  const TrialInputs inputs = source.draw(draw);
  ASSERT_GT(inputs.sparse_graph.pairs.size(), 10'000U);

  Random random = graph_stream(draw);
  draw_sparse_graph(find_named(graph_models(), "erdos-renyi", "graph model"), parameters, random);
  const Indices turns = random_order(10'001, random);
  Matrix rest = inputs.signals;
  for (const WeightedPair& pair : inputs.sparse_graph.pairs) {
    const bool is_forward = turns[pair.source] < turns[pair.target];
    rest.col(is_forward ? pair.target : pair.source) -=
        static_cast<double>(pair.weight) * inputs.signals.col(is_forward ? pair.source : pair.target);
  }
  const Matrix noise = simulate_on(SparseGraph{10'001}, draw, [](const SparseGraph&, Matrix&) {}).signals;
  EXPECT_LT(testing::largest_difference(rest, noise), 1e-9);
}

}  // namespace
}  // namespace figlearn
