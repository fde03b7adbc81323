#include "graph/paper_streams.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "graph/laplacian.hpp"
#include "graph/signals.hpp"

namespace figlearn {
namespace {

// The end-to-end tests compare every value with the reference data; these need none.

TEST(PaperStreams, GraphsHaveThePapersEdgeTotals) {
  const auto total = [](std::size_t nodes, double p_in) {
    Index edges = 0;
    for (std::uint32_t repeat = 0; repeat < 20; ++repeat)
      edges += count_edges(paper_graph(nodes, p_in, 0.1, repeat));
    return edges;
  };
  EXPECT_EQ(total(30, 0.3), 1720);
  EXPECT_EQ(total(50, 0.5), 7294);
  EXPECT_EQ(total(70, 0.7), 19082);
  EXPECT_EQ(graph_spectrum(paper_graph(30, 0.3, 0.1, 2)).values[1], 0) << "this graph is disconnected";
}

TEST(PaperStreams, CertainAndImpossibleEdges) {
  EXPECT_EQ(count_edges(paper_graph(10, 0, 0, 0)), 0);
  EXPECT_EQ(count_edges(paper_graph(10, 1, 1, 0)), 45);
  EXPECT_EQ(count_edges(paper_graph(10, 1, 1e-300, 0)), 20);
}

TEST(PaperStreams, NoiseBeginsAsThePapers) {
  const Matrix noise = paper_noise(2, 3);
  EXPECT_NEAR(noise(0, 0), 0.49671415, 1e-8);
  EXPECT_NEAR(noise(0, 1), -0.1382643, 1e-8);
  EXPECT_NEAR(noise(0, 2), 0.64768854, 1e-8);
}

}  // namespace
}  // namespace figlearn
