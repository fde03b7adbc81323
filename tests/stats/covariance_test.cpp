#include <gmock/gmock.h>

#include "graph/pairs.hpp"
#include "source/breaks.hpp"
#include "stats/covariance.hpp"
#include "stats/factors.hpp"
#include "stats/student.hpp"
#include "support/signals.hpp"

namespace figlearn::testing {
namespace {

Moments moments_across_gaps(const Matrix& rows) {
  Monitor silent;
  return moments_with_gaps(rows, Array::Constant(rows.cols(), 0.3), silent);
}

TEST(RunningMoments, AreThoseOfAllTheRowsAtOnce) {
  const Matrix rows = ring_signals(700, 5, 1);
  RunningMoments sums(5);
  for (Index t = 0; t < rows.rows(); ++t) sums.add(rows.row(t));
  EXPECT_LT(relative_distance(sums.moments().covariance, moments_of(rows).covariance), 1e-13);
}

TEST(GapFiller, GivesTheRegressionOfTwoVariablesAndSumsWhatItLeaves) {
  Gaussian gaussian(Matrix{{1, 0.6}, {0.6, 4}});
  GapFiller filler(gaussian);
  Array rows[] = {Array{{2, gap_value}}, Array{{-1, gap_value}}, Array{{gap_value, 2}}};
  for (Array& row : rows) filler.fill(row);
  EXPECT_NEAR(rows[1][1], -0.6, 1e-14);
  EXPECT_NEAR(rows[2][0], 0.3, 1e-14);
  EXPECT_LT(largest_difference(filler.uncertainty(), Matrix{{1 - 0.09, 0}, {0, 2 * (4 - 0.36)}}), 1e-14);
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

TEST(StudentFit, FindsTheShapeUnderHeavyTailsAndGaps) {
  Random random(2, 1);
  Monitor silent;
  const Matrix shape = correlation_of(gram(heat_on(ring_graph(12), Matrix::Identity(12, 12))));
  Matrix noise = white_noise(4000, 12, random);
  EXPECT_FALSE(fit_student(heat_on(ring_graph(12), noise), silent).degrees_of_freedom);
  make_tails_heavy(noise, 3, random);
  Matrix rows = heat_on(ring_graph(12), noise);
  remove_cells(rows, 0.2, random);
  const StudentFit fit = fit_student(rows, silent);
  EXPECT_NEAR(fit.degrees_of_freedom.value_or(0), 3, 0.5);
  // About three and a half standard errors.
  EXPECT_LT(largest_difference(correlation_of(fit.covariance), shape), 0.075);
}

TEST(Deflation, UndoesMostOfWhatFactorsDoToThePartialCorrelations) {
  Random random(2, 2);
  const Matrix own = markov_covariance(ring_graph(30));
  EXPECT_LT(deflate(own, 1e6).sizes.sum(), 0.01);
  const Matrix mixed = correlation_of(own + gram(white_noise(2, 30, random)));
  const Deflation found = deflate(mixed, 1e6);
  EXPECT_EQ((found.sizes > 0.5).count(), 2);
  const auto error = [&](const Matrix& correlation) {
    return (correlation_of(Gaussian(correlation).precision()) - correlation_of(Gaussian(own).precision()))
        .norm();
  };
  EXPECT_LT(error(found.correlation), 0.5 * error(mixed));
}

TEST(Deflation, TakesAConstantSumForNoFactorAndNoLink) {
  Matrix correlation = correlation_of(with_ridge(Matrix::Constant(12, 12, -1.0 / 12), 1));
  EXPECT_EQ(lift_constraints(correlation, 1e4), 1);
  EXPECT_LT(pairs_of(deflate(correlation, 1e4).correlation).abs().maxCoeff(), 0.01);
}

TEST(MomentsWithGaps, GiveAColumnWithOneValueNoVariance) {
  Monitor silent;
  Matrix rows = with_gaps(ring_signals(50, 4, 1), 0.2, 1);
  rows.col(2) = rows.col(2).array().isNaN().select(gap_value, Vector::Constant(50, 7));
  const Moments moments = moments_with_gaps(rows, silent);
  EXPECT_EQ(moments.mean[2], 7);
  EXPECT_LT(moments.covariance.row(2).norm(), 1e-15);
}

}  // namespace
}  // namespace figlearn::testing
