#include <gmock/gmock.h>

#include "stats/fill_errors.hpp"
#include "stats/hiding.hpp"
#include "stats/series/gap_kinds.hpp"
#include "stats/series/lines.hpp"
#include "support/signals.hpp"

namespace figlearn::testing {
namespace {

using ::testing::ElementsAre;

TEST(Folds, HoldOutEachRowOnceAndStopWhenEnoughAreHeldOut) {
  std::vector<int> times(503);
  for (const Split& split : split_rows(503, 1000, 50)) {
    EXPECT_EQ(split.training.size() + split.validation.size(), 503U);
    EXPECT_NEAR(static_cast<double>(split.validation.size()), 100.6, 3);
    for (const Index i : split.validation) ++times[i];
  }
  EXPECT_THAT(times, ::testing::Each(1));
  EXPECT_EQ(split_rows(1000, 300, 50).size(), 2U);
  EXPECT_THAT(split_rows(30, 300, 50)[1].validation, ElementsAre(6, 7, 8, 9, 10, 11));
}

TEST(ErrorTally, AveragesOverRowsAndCountsOnlyHiddenValuesWithATruth) {
  ErrorTally tally;
  using Row = std::vector<double>;
  tally.add(Row{9, gap_value, gap_value}, Row{9, 1, 3}, Row{0, 1, 1}, Row{0, 0, 0});
  tally.add(Row{9, gap_value, gap_value}, Row{9, 1, 3}, Row{0, 1, 1}, Row{0, 0, gap_value});
  const EstimatorError error = tally.result("x");
  EXPECT_DOUBLE_EQ(error.mean, 3);
  EXPECT_DOUBLE_EQ(error.deviation, std::sqrt(8));
  EXPECT_DOUBLE_EQ(error.coverage, 2.0 / 3);
}

TEST(RandomGaps, CoverAboutTheirShare) {
  Random random(1);
  for (const series::GapKind kind : {series::single_cell, series::outage, series::whole_row})
    EXPECT_NEAR(series::random_gaps(4000, 20, kind, 0.3, random).cast<double>().mean(), 0.3, 0.03);
}

TEST(StraightLines, FollowTheTimesAndLeaveLongGaps) {
  const Matrix filled =
      series::straight_lines(Vector{{0, gap_value, 8, gap_value, 0}}, Array{{0, 1, 4, 5, 20}}, 10);
  EXPECT_EQ(filled(1, 0), 2);
  EXPECT_TRUE(is_gap(filled(3, 0)));
}

}  // namespace
}  // namespace figlearn::testing
