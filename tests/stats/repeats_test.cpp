#include "stats/repeats.hpp"

#include <gtest/gtest.h>

#include "support/signals.hpp"

namespace figlearn::testing {
namespace {

TEST(FreshRows, LeaveOutCopiesAlsoOfRatingsAndOfRowsWithGaps) {
  const Matrix signals = ring_signals(300, 25, 1);
  for (const Matrix& rows : {signals, Matrix((4 * signals).array().round()), with_gaps(signals, 0.1, 1)})
    EXPECT_EQ(fresh_rows(rows.replicate(2, 1)), indices_where(Flags::Ones(300)));
}

TEST(FreshRows, LeaveOutAnInterpolatedRunThatWasRounded) {
  Matrix rows = ring_signals(200, 10, 2);
  for (Index j = 0; j < 10; ++j) rows.col(j).segment(50, 61).setLinSpaced(rows(50, j), rows(110, j));
  const Array times = Array::LinSpaced(200, 0, 199);
  EXPECT_EQ(fresh_rows((1000 * rows).array().round()), indices_where(times <= 50 || times >= 110));
}

TEST(FreshRows, KeepWhatChanceRepeats) {
  Random random(3);
  for (const Index columns : {2, 5, 30}) {
    for (const double level : {0, 2}) {
      const Matrix events = (white_noise(1000, columns, random).array() > level).cast<double>();
      EXPECT_GT(fresh_rows(events).size(), 990) << columns << " columns above " << level;
    }
  }
}

}  // namespace
}  // namespace figlearn::testing
