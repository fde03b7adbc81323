#include <gmock/gmock.h>

#include <numeric>

#include "base/errors.hpp"
#include "graph/pairs.hpp"
#include "graph/signals.hpp"
#include "linalg/products.hpp"
#include "model/changes/detector.hpp"

namespace figlearn {
namespace {

using ::testing::ElementsAre;

constexpr Index ring_nodes = 10;

/// Heat on a ring. In every second stretch, the edge 0–1 gives way to 2–6.
Matrix rewired_ring(const Indices& ends) {
  Random random(3);
  Matrix rows = white_noise(ends.back(), ring_nodes, random);
  for (Index k = 0, first = 0; k < std::ssize(ends); first = ends[k++]) {
    Matrix graph = Matrix::Zero(ring_nodes, ring_nodes);
    for (Index i = k % 2; i < ring_nodes; ++i) graph(i, (i + 1) % ring_nodes) = 1;
    graph(2, 6) = k % 2;
    const auto [values, vectors] = graph_spectrum(graph + graph.transpose());
    rows.middleRows(first, ends[k] - first) *= compose(vectors, (-0.4 * values).exp());
  }
  return rows;
}

Timeline timeline_of(const Matrix& rows, bool newest_first = false) {
  Indices nodes(rows.cols());
  std::iota(nodes.begin(), nodes.end(), 0);
  Monitor silent;
  return find_changes(rows_of(rows), nodes, newest_first, silent);
}

TEST(Changes, AreEachFoundOnceAcrossWindows) {
  // The first window holds 40,000 rows, and leaves its last 3,000 to the second.
  const Indices ends{20'000, 36'000, 37'000, 39'900, 43'000};
  const Timeline timeline = timeline_of(rewired_ring(ends));
  EXPECT_EQ(timeline.rows, ends.back());
  ASSERT_EQ(timeline.changes.size(), 4);
  for (std::size_t k = 0; k < 4; ++k) {
    const GraphChange& change = timeline.changes[k];
    EXPECT_NEAR(change.row, ends[k] + 1, change_tolerance);
    EXPECT_THAT(k % 2 == 0 ? change.appeared : change.vanished, ElementsAre(NodePair(2, 6)));
    EXPECT_THAT(k % 2 == 0 ? change.vanished : change.appeared, ElementsAre(NodePair(0, 1)));
  }
}

TEST(Changes, CountEmptyRowsAndFollowTimeInATableThatStartsWithTheNewest) {
  Matrix rows = rewired_ring({800, 1700, 2300});
  rows.middleRows(100, 200).setConstant(gap_value);
  rows.middleRows(750, 100).setConstant(gap_value);
  const Timeline forward = timeline_of(rows);
  const Timeline backward = timeline_of(rows.colwise().reverse(), true);
  ASSERT_EQ(forward.changes.size(), 2);
  ASSERT_EQ(backward.changes.size(), 2);
  EXPECT_LE(forward.changes[0].lowest_row, 751);
  EXPECT_GE(forward.changes[0].highest_row, 851);
  EXPECT_NEAR(forward.changes[1].row, 1701, change_tolerance);
  for (std::size_t k = 0; k < 2; ++k) {
    EXPECT_EQ(backward.changes[k].row, rows.rows() + 1 - forward.changes[k].row);
    EXPECT_EQ(backward.changes[k].appeared, forward.changes[k].appeared);
  }
}

TEST(Changes, AreNotMadeByASensorThatFailsOrSticks) {
  Matrix rows = rewired_ring({3000});
  rows.col(3).tail(1500).setConstant(gap_value);
  rows.col(7).segment(800, 1000).setConstant(0.25);
  const Timeline timeline = timeline_of(rows);
  EXPECT_TRUE(timeline.changes.empty());
  EXPECT_TRUE(timeline.warnings.empty());
}

TEST(Changes, WarnOfRowsThatTellNothing) {
  EXPECT_EQ(timeline_of(Matrix::Constant(1000, 3, gap_value)).warnings.size(), 1);
  EXPECT_THROW(check_nodes_for_changes("x.csv", 1001), InputError);
}

}  // namespace
}  // namespace figlearn
