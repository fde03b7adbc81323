#include "graph/modules.hpp"

#include <gtest/gtest.h>

#include "base/parameters.hpp"
#include "graph/models/models.hpp"

namespace figlearn {
namespace {

TEST(Modules, EachCliqueOfARingIsOneAndTheLargestComesFirst) {
  Matrix ring = Matrix::Zero(13, 13);
  for (const auto& [first, size] : {std::pair(0, 3), std::pair(3, 5), std::pair(8, 4)}) {
    ring.block(first, first, size, size) = Matrix::Ones(size, size) - Matrix::Identity(size, size);
    ring(first, (first + size + 1) % 12) = ring((first + size + 1) % 12, first) = 1;
  }
  EXPECT_EQ(modular_communities(ring), (Partition{2, 2, 2, 0, 0, 0, 0, 0, 1, 1, 1, 1, 3}));
  EXPECT_EQ(modular_communities(Matrix::Zero(3, 3)), (Partition{0, 1, 2}));
}

TEST(Modules, ClearBlocksAreFoundInAnyUnitFromTheUpperHalf) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const std::string blocks = "blocks=" + std::to_string(2 + seed % 4);
    const std::vector<std::string> settings{"nodes=120", blocks, "p_in=0.7", "p_out=0.03"};
    Random random(seed, 0);
    const Matrix graph = draw_graph("sbm", settings, random);
    const Partition found = modular_communities(graph);
    const Partition truth = sbm_blocks(parse_settings(graph_models().front().options, settings));
    EXPECT_NEAR(normalised_mutual_information(truth, found), 1, 1e-12);
    EXPECT_EQ(modular_communities(1024 * Matrix(graph.triangularView<Eigen::Upper>())), found);
  }
}

}  // namespace
}  // namespace figlearn
