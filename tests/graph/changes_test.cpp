#include "graph/changes.hpp"

#include <gtest/gtest.h>

namespace figlearn {
namespace {

GraphChange change_at(Index row, std::vector<NodePair> appeared, std::vector<NodePair> vanished) {
  return {row, row, row, std::move(appeared), std::move(vanished)};
}

TEST(ChangeScores, CountAnEdgeOnceAndOnlyWithItsDirectionAndRow) {
  const std::vector truth{change_at(100, {{0, 1}, {0, 2}}, {{1, 2}}), change_at(130, {{0, 1}}, {}),
                          change_at(500, {{3, 4}}, {})};
  const ChangeScores scores =
      score_changes(truth, {change_at(130, {{0, 1}, {1, 2}}, {}), change_at(531, {{3, 4}}, {})});
  EXPECT_DOUBLE_EQ(scores.f1, 2.0 * 1 / (5 + 3));
  EXPECT_DOUBLE_EQ(scores.offset, (30 + 0 + 31) / 3.0);
  EXPECT_EQ(scores.false_alarms, 1);
}

}  // namespace
}  // namespace figlearn
