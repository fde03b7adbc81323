#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "base/errors.hpp"
#include "graph/laplacian.hpp"
#include "graph/models/model.hpp"
#include "support/matrices.hpp"

namespace figlearn {
namespace {

Matrix drawn(std::string_view model, const std::vector<std::string>& settings, std::uint64_t seed = 0) {
  Random random(seed);
  return draw_graph(model, settings, random);
}

double drawn_density(std::string_view model, const std::vector<std::string>& settings) {
  const Matrix graph = drawn(model, settings);
  return static_cast<double>(count_edges(graph)) / static_cast<double>(count_pairs(graph.rows()));
}

TEST(GraphModels, AllGiveSimpleGraphsWithWeightsInRange) {
  for (const GraphModel& model : graph_models()) {
    for (int seed = 0; seed < 10; ++seed) {
      const Matrix graph =
          drawn(model.name, {"nodes=" + std::to_string(7 + 3 * seed), "weight_min=2", "weight_max=3"}, seed);
      EXPECT_EQ(graph.rows(), 7 + 3 * seed);
      EXPECT_TRUE(testing::identical(graph, graph.transpose())) << model.name;
      EXPECT_EQ(graph.trace(), 0) << model.name;
      for (const double weight : values_of(graph)) EXPECT_TRUE(weight == 0 || (weight >= 2 && weight <= 3));
    }
  }
}

TEST(GraphModels, HaveTheirExactEdgeCounts) {
  EXPECT_EQ(count_edges(drawn("sbm", {"nodes=9", "sizes=[2,3,4]", "p_in=1", "p_out=0"})), 1 + 3 + 6);
  EXPECT_EQ(count_edges(drawn("sbm", {"nodes=12", "blocks=3", "p_in=0", "p_out=1"})), 3 * 16);
  EXPECT_EQ(count_edges(drawn("bipartite", {"nodes=7", "p=1"})), 12);
  EXPECT_EQ(count_edges(drawn("barabasi-albert", {"nodes=50", "links=3"})), 3 * 47);
  EXPECT_EQ(count_edges(drawn("watts-strogatz", {"nodes=50", "degree=6", "rewire=0.5"})), 150);
  EXPECT_EQ(count_edges(drawn("watts-strogatz", {"nodes=7", "degree=6", "rewire=1"})), 21);
  EXPECT_EQ(count_edges(drawn("grid", {"nodes=49"})), 2 * 6 * 7);
  EXPECT_EQ(count_edges(drawn("grid", {"nodes=10", "columns=1"})), 9);
}

TEST(GraphModels, HaveTheirExpectedDensities) {
  EXPECT_NEAR(drawn_density("erdos-renyi", {"nodes=400", "p=0.2"}), 0.2, 0.006);
  // The chance that two points of the unit square lie within r.
  const double r = 0.25;
  EXPECT_NEAR(drawn_density("geometric", {"nodes=1000", "radius=0.25"}),
              std::numbers::pi * r * r - 8 * std::pow(r, 3) / 3 + std::pow(r, 4) / 2, 0.01);
}

TEST(GraphModels, PreferentialAttachmentMakesHubs) {
  // Uniform attachment would give the oldest node a degree near 2 log(1000) = 14.
  EXPECT_GT(drawn("barabasi-albert", {"nodes=1000", "links=2"}).rowwise().sum().maxCoeff(), 40);
}

TEST(GraphModels, RefuseOptionsThatDisagree) {
  EXPECT_THROW(drawn("sbm", {"nodes=3", "blocks=4"}), InputError);
  EXPECT_THROW(drawn("barabasi-albert", {"nodes=3", "links=3"}), InputError);
  EXPECT_THROW(drawn("watts-strogatz", {"degree=5"}), InputError);
  EXPECT_THROW(drawn("grid", {"weight_min=2"}), InputError);
}

}  // namespace
}  // namespace figlearn
