#include "graph/communities.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "base/parameters.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

double recovery_of(const std::vector<std::string>& settings, Mixing mixing) {
  const Parameters parameters = parse_settings(graph_models().front().options, settings);
  Random random(1, 2);
  const Partition blocks = sbm_blocks(parameters);
  const Matrix graph = draw_graph("sbm", settings, random);
  return normalised_mutual_information(blocks, find_communities(graph, blocks.back() + 1, mixing));
}

TEST(Communities, MutualInformationHasItsClosedForms) {
  const Partition halves{0, 0, 1, 1};
  EXPECT_DOUBLE_EQ(normalised_mutual_information(halves, {7, 7, 3, 3}), 1);
  EXPECT_NEAR(normalised_mutual_information(halves, {0, 1, 0, 1}), 0, 1e-15);
  EXPECT_DOUBLE_EQ(normalised_mutual_information(halves, {0, 0, 0, 0}), 0);
  // One bit is shared, of one and of two.
  EXPECT_DOUBLE_EQ(normalised_mutual_information(halves, {0, 1, 2, 3}), 2.0 / 3);
}

TEST(Communities, ClearBlocksAreFound) {
  EXPECT_NEAR(recovery_of({"nodes=90", "blocks=3", "p_in=0.6", "p_out=0.05"}, Mixing::assortative), 1, 1e-12);
  EXPECT_NEAR(recovery_of({"nodes=80", "blocks=4", "p_in=0.7", "p_out=0"}, Mixing::assortative), 1, 1e-12);
  EXPECT_NEAR(recovery_of({"nodes=90", "blocks=3", "p_in=0.05", "p_out=0.6"}, Mixing::disassortative), 1,
              1e-12);
}

TEST(Communities, TheOrderOfTheNodesGivesNothingAway) {
  EXPECT_LT(recovery_of({"nodes=200", "p_in=0.2", "p_out=0.2"}, Mixing::assortative), 0.05);
  EXPECT_NEAR(recovery_of({"nodes=20", "p_in=1", "p_out=1"}, Mixing::assortative), 0, 1e-12);
  EXPECT_NEAR(recovery_of({"nodes=20", "p_in=0", "p_out=0"}, Mixing::assortative), 0, 1e-12);
}

}  // namespace
}  // namespace figlearn
