#include "stats/repeats.hpp"

#include <gtest/gtest.h>

#include <set>

#include "stats/columns.hpp"
#include "support/signals.hpp"

namespace figlearn::testing {
namespace {

TEST(MeanTies, AgreeWithASetOfTheValues) {
  for (const double resolution : {1.0, 30.0, 1e9}) {
    // Rounding gives zeros of both signs.
    const Matrix rows = with_gaps((resolution * ring_signals(300, 8, 1)).array().round(), 0.1, 1);
    const Array ties = mean_ties(rows);
    for (Index j = 0; j < rows.cols(); ++j) {
      const Array known = rows.col(j)(indices_where(!rows.col(j).array().isNaN()));
      EXPECT_EQ(ties[j], (known.size() + 1.0) / (std::set(known.begin(), known.end()).size() + 1));
    }
  }
}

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

TEST(WithoutInterpolation, GivesBackTheReadingsAndLeavesCountsAndCountersAlone) {
  Matrix rows = ring_signals(91, 4, 4);
  rows.col(0).setLinSpaced(0, 90);
  rows.col(1) = (3 * rows.col(1)).array().round();
  for (Index t = 1; t < 91; ++t) rows(t, 3) = std::round(rows(t - 1, 3)) + (rows(t, 3) > 0 ? 1 : -1);
  EXPECT_FALSE(without_interpolation(rows));
  Matrix expected = rows;
  for (Index t = 0; t < 90; t += 3) {
    rows.col(2).segment(t, 4).setLinSpaced(rows(t, 2), rows(t + 3, 2));
    expected.col(2).segment(t + 1, 2).setZero();
  }
  EXPECT_LT(largest_difference(zero_filled(without_interpolation(rows).value()), expected), 1e-12);

  // One event among zeros counts as interpolated only if it bends where the other column does.
  for (const Index first : {30, 31}) {
    rows.col(1).setZero();
    rows.col(1).segment(first, 7) << 0, 1, 2, 3, 2, 1, 0;
    EXPECT_EQ(without_interpolation(rows).value().col(1).hasNaN(), first == 30);
  }
}

TEST(FreshRows, LeaveOutRatingsThatWereHeldUntilTheNextReading) {
  Random random(5);
  const Matrix ratings = white_noise(100, 12, random).array().round();
  Matrix held = ratings;
  for (Index t = 4; t < 100; t += 5) held.row(t) = held.row(t - 1);
  EXPECT_EQ(fresh_rows(ratings).size(), 100);
  EXPECT_EQ(fresh_rows(held).size(), 80);
}

TEST(RowKinship, CountsNearCopiesInAnyOrderAndNotTheLikenessThatAFactorGives) {
  Random random(6);
  const Matrix subjects = white_noise(100, 40, random);
  const Matrix thrice = subjects.replicate(3, 1) + 0.05 * white_noise(300, 40, random);
  const RowKinship kinship = kinship_of(thrice);
  EXPECT_NEAR(kinship.copies, 2, 0.1);
  EXPECT_GT(kinship.nearest, 1.5);
  EXPECT_NEAR(kinship_of(thrice.colwise().reverse()).nearest, kinship.nearest, 1e-9);
  const Matrix with_factor = white_noise(300, 40, random).colwise() + 2 * white_noise(300, 1, random).col(0);
  EXPECT_NEAR(kinship_of(standard_columns(with_factor)).nearest, 0, 0.1);
}

TEST(FreshRows, KeepWhatChanceRepeats) {
  Random random(3);
  for (const Index columns : {2, 5, 30}) {
    for (const double level : {0, 2}) {
      const Matrix events = (white_noise(1000, columns, random).array() > level).cast<double>();
      EXPECT_GT(fresh_rows(events).size(), 990) << columns << " columns above " << level;
    }
  }
  const Matrix linked = white_noise(400, 20, random).colwise() + 4 * white_noise(400, 1, random).col(0);
  EXPECT_GT(fresh_rows((linked.array() > 0).cast<double>()).size(), 390);
}

}  // namespace
}  // namespace figlearn::testing
