#include <gmock/gmock.h>

#include "made_up_sweep.hpp"
#include "report/blocks.hpp"
#include "report/rank_tests.hpp"

namespace figlearn {
namespace {

TEST(SignedRankTest, MatchesSciPyOnBothSidesOfTheExactLimit) {
  // The p-values are those of scipy.stats.wilcoxon, with the methods "exact" and "approx".
  const Array fifty = Array::NullaryExpr(50, [](Index k) { return (k + 1.0) * (k % 3 == 0 ? -1 : 1); });
  EXPECT_NEAR(signed_rank_test(Array::Zero(50), fifty).p, 0.03996834652842374, 1e-12);
  const Array tied = Array::NullaryExpr(80, [](Index k) { return static_cast<double>(k * 7 % 11 - 4); });
  EXPECT_NEAR(signed_rank_test(Array::Zero(80), tied).p, 0.01219151004275353, 1e-12);
  EXPECT_TRUE(signed_rank_test(Array::Zero(80), tied).favours_first);
  EXPECT_FALSE(signed_rank_test(tied, Array::Zero(80)).favours_first);
}

TEST(RankTests, RoundingAndSharedFailuresAreTies) {
  Matrix losses(3, 2);
  losses << 0.1 + 0.2, 0.3, unbounded, unbounded, 1, 1;
  EXPECT_EQ(friedman_test(losses).p, 1);
  EXPECT_EQ(friedman_test(losses).mean_ranks[0], 1.5);
  EXPECT_EQ(signed_rank_test(losses.col(0), losses.col(1)).p, 1);
}

TEST(RankTests, TheFewestBlocksAreJustEnoughForAClearWinner) {
  for (Index methods = 2; methods < 40; ++methods) {
    const auto corrected = [&](Index blocks) {
      std::vector<double> p_values(methods * (methods - 1) / 2, 1);
      p_values[0] = signed_rank_test(Array::Zero(blocks), Array::Ones(blocks)).p;
      return holm_corrected(p_values)[0];
    };
    EXPECT_LE(corrected(fewest_blocks(methods)), significance_level);
    EXPECT_GT(corrected(fewest_blocks(methods) - 1), significance_level);
  }
}

TEST(Blocks, CountOnlySharedInputsAndGiveAFailureTheWorstScore) {
  const Results results = testing::made_up_results(testing::made_up_plan(3), [](Record& record) {
    record.seconds = record.scores.f1 = record.trial.repeat == 2 ? 1 : 0.5;
    if (record.trial.choices[method_axis] == 0 && record.trial.repeat == 0) record.error = "no luck";
  });
  // The second method lacks one graph, and the other's last repeat.
  const TrialSet trials = TrialSet(results).where([](const Row& row) {
    return row.trial.choices[method_axis] == 0 ||
           (row.trial.choices[graph_axis] == 0 && row.trial.repeat < 2);
  });
  const Blocks blocks = find_blocks(trials, find_measures({"f1", "seconds"}), {});
  ASSERT_EQ(blocks.scores[0].rows(), 1);
  EXPECT_EQ(blocks.scores[0], Matrix({{0.25, 0.5}}));
  EXPECT_EQ(blocks.scores[1](0, 0), unbounded);
  EXPECT_EQ(blocks.blocks_left_out, 1U);
  EXPECT_EQ(blocks.inputs_left_out, 4U);
  EXPECT_THAT(blocks.absent, ::testing::ElementsAre("a"));
}

}  // namespace
}  // namespace figlearn
