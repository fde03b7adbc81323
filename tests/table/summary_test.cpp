#include <gmock/gmock.h>

#include "support/signals.hpp"
#include "table/summary.hpp"

namespace figlearn::testing {
namespace {

TEST(Survey, StreamsTheMomentsWithoutLosingDigitsToALargeMean) {
  Matrix table = ring_signals(1000, 7, 1);
  const Moments expected = moments_of(table);
  table.array() += 1e8;
  const Survey survey = survey_table(observations_of(table));
  EXPECT_LT(relative_distance(survey.moments.value().covariance, expected.covariance), 1e-7);
  EXPECT_NEAR(survey.columns[3].mean() - 1e8, expected.mean[3], 1e-7);
  EXPECT_NEAR(survey.columns[3].variance(), expected.covariance(3, 3), 1e-7);
}

TEST(Survey, CountsAsGapsNeitherEmptyColumnsNorEmptyRows) {
  Matrix table = ring_signals(20, 4, 1);
  table.col(2).fill(gap_value);
  table.row(5).fill(gap_value);
  const Survey survey = survey_table(observations_of(table));
  EXPECT_EQ(survey.rows, 19U);
  EXPECT_TRUE(survey.moments);
  table(19, 2) = 1;
  EXPECT_FALSE(survey_table(observations_of(table)).moments);
}

TEST(ColumnSummary, TakesRoundingForAConstant) {
  ColumnSummary column;
  column.add(0.3);
  column.add(0.1 + 0.2);
  EXPECT_FALSE(column.varies());
  column.add(0.3 + 1e-14);
  EXPECT_TRUE(column.varies());
}

TEST(SampleRuns, StayBoundedOrderedAndEven) {
  EXPECT_EQ(sample_runs(3, 1000, 1000), (Indices{0, 1, 2}));
  const Indices sample = sample_runs(100'000, 1000, 1000);
  ASSERT_EQ(sample.size(), 1000U);
  EXPECT_EQ(std::ranges::adjacent_find(sample, std::greater_equal<>()), sample.end());
  EXPECT_EQ(std::ranges::count_if(sample, [](Index t) { return t < 50'000; }), 500);
  EXPECT_NEAR(std::ranges::count_if(sample, [](Index t) { return t % 2 == 0; }), 500, 60);

  const Indices runs = sample_runs(1001, 1000, 8);
  for (Index part = 0; part < 8; ++part) EXPECT_EQ(runs.at(125 * part + 124) - runs.at(125 * part), 124);
  EXPECT_LT(runs.back(), 1001);
}

TEST(Summary, SamplesRowsWithTheirPlacesInTheTable) {
  Matrix table = 5 * ring_signals(sample_capacity(3) + 5000, 3, 1);
  table.topRows(7).fill(gap_value);
  StageMonitor silent;
  const Observations observations = observations_of(table);
  const TableSummary summary =
      summarise_table(observations, survey_table(observations), Scaling::common, silent);
  for (const auto& [rows, places] : {summary.sample, sample_in_order(observations, summary, 800)}) {
    const Matrix restored =
        (summary.columns.scale[0] * rows).rowwise() + summary.columns.mean.matrix().transpose();
    EXPECT_LT(largest_difference(restored, table(places, Eigen::indexing::all)), 1e-12);
  }
}

}  // namespace
}  // namespace figlearn::testing
