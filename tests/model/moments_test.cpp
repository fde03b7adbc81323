#include <gmock/gmock.h>

#include "model/completion.hpp"
#include "model/survey.hpp"
#include "tables.hpp"

namespace figlearn::testing {
namespace {

Moments moments_across_gaps(const Matrix& rows) {
  Monitor silent;
  return moments_with_gaps(rows, Array::Constant(rows.cols(), 0.3), silent);
}

TEST(Survey, StreamsTheMomentsWithoutLosingDigitsToALargeMean) {
  Matrix table = ring_signals(1000, 7, 1);
  const Moments expected = moments_of(table);
  table.array() += 1e8;
  const Survey survey = survey_rows(rows_of(table), 7, 50);
  EXPECT_LT(relative_distance(survey.moments.value().covariance, expected.covariance), 1e-7);
  EXPECT_NEAR(survey.columns[3].mean() - 1e8, expected.mean[3], 1e-7);
  EXPECT_NEAR(survey.columns[3].variance(), expected.covariance(3, 3), 1e-7);
}

TEST(Survey, CountsAsGapsNeitherEmptyColumnsNorEmptyRows) {
  Matrix table = ring_signals(20, 4, 1);
  table.col(2).fill(gap_value);
  table.row(5).fill(gap_value);
  const Survey survey = survey_rows(rows_of(table), 4, 50);
  EXPECT_EQ(survey.rows, 19U);
  EXPECT_TRUE(survey.moments);
  table(19, 2) = 1;
  EXPECT_FALSE(survey_rows(rows_of(table), 4, 50).moments);
}

TEST(ColumnSummary, TakesRoundingForAConstant) {
  ColumnSummary column;
  column.add(0.3);
  column.add(0.1 + 0.2);
  EXPECT_FALSE(column.varies());
  column.add(0.3 + 1e-14);
  EXPECT_TRUE(column.varies());
}

TEST(RowSample, StaysBoundedOrderedAndEven) {
  RowSample sample(1, 1000);
  for (int i = 0; i < 100'000; ++i) {
    sample.add(std::vector{static_cast<double>(i)});
    ASSERT_EQ(sample.holds_every_row(), i < 1000);
  }
  EXPECT_THAT(sample.size(), ::testing::AllOf(::testing::Ge(700U), ::testing::Le(1000U)));
  double early = 0;
  double even = 0;
  for (std::size_t i = 1; i < sample.size(); ++i) {
    ASSERT_LT(sample.row(i - 1)[0], sample.row(i)[0]);
    early += sample.row(i)[0] < 50'000 ? 1 : 0;
    even += std::fmod(sample.row(i)[0], 2) == 0 ? 1 : 0;
  }
  EXPECT_NEAR(early / static_cast<double>(sample.size()), 0.5, 0.06);
  EXPECT_NEAR(even / static_cast<double>(sample.size()), 0.5, 0.06);
}

// Anderson (1957): if only the second of two variables has gaps, the estimate of greatest likelihood joins
// the first's moments over all rows to the regression over the complete ones.
TEST(Completion, MatchesTheClosedFormWhereGapsDependOnAnotherValue) {
  Random random(3);
  Matrix table = white_noise(4000, 2, random);
  table.col(1) = 0.8 * table.col(0) + 0.6 * table.col(1);
  const Flags is_complete = table.col(0).array() < 0.5;
  const Indices complete = indices_where(is_complete);
  const Moments all = moments_of(table);
  const Moments seen = moments_of(table(complete, Eigen::indexing::all));
  const double slope = seen.covariance(0, 1) / seen.covariance(0, 0);
  table.col(1) = is_complete.select(table.col(1).array(), gap_value);
  const Moments found = moments_across_gaps(table);
  EXPECT_NEAR(found.mean[1], seen.mean[1] + slope * (all.mean[0] - seen.mean[0]), 1e-3);
  EXPECT_NEAR(found.covariance(0, 1), slope * all.covariance(0, 0), 2e-3);
  EXPECT_NEAR(found.covariance(1, 1),
              seen.covariance(1, 1) + slope * slope * (all.covariance(0, 0) - seen.covariance(0, 0)), 2e-3);
  EXPECT_EQ(found.count, std::ssize(complete));
}

TEST(Completion, RecoversTheCovarianceWhenNoRowIsComplete) {
  const Matrix table = ring_signals(2000, 20, 4);
  const Moments found = moments_across_gaps(with_gaps(table, 0.6, 5));
  EXPECT_LT(relative_distance(found.covariance, moments_of(table).covariance), 0.12);
  EXPECT_TRUE(identical(found.covariance, found.covariance.transpose()));
}

TEST(Completion, StaysPositiveSemidefiniteWithFewerRowsThanNodes) {
  const Matrix table = ring_signals(12, 30, 6);
  const Moments found = moments_across_gaps(with_gaps(table, 0.2, 7));
  EXPECT_GT(decompose(found.covariance).values[0], -1e-12);
  EXPECT_NEAR(found.covariance.trace() / moments_of(table).covariance.trace(), 1, 0.15);
}

TEST(Completion, UsesTheRowsBeyondTheSampleOfALongTable) {
  const Matrix table = ring_signals(8 * sample_capacity(4), 4, 8);
  const Model model = train_on(with_gaps(table, 0.03, 9)).model;
  const double unit = model.columns.scale[0] * model.columns.scale[0];
  // The sample alone would be off by about 0.006.
  EXPECT_LT(relative_distance(unit * model.sample_covariance, moments_of(table).covariance), 0.001);
}

}  // namespace
}  // namespace figlearn::testing
