#include "model/imputer.hpp"

#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "model/holdout.hpp"
#include "model/paper_descent.hpp"
#include "tables.hpp"

namespace figlearn::testing {
namespace {

Matrix filled_by(const Model& model, Estimator estimator, Matrix rows) {
  Imputer imputer(model, estimator);
  for (Index i = 0; i < rows.rows(); ++i) imputer.fill(row_of(rows, i));
  return rows;
}

Holdout holdout_of(const Matrix& table, const HoldoutDesign& design) {
  StageMonitor silent;
  return run_holdout(observations_of(table), learner_named("correlation"), design, silent);
}

TEST(Imputer, FollowsAChangeOfUnitsAndOrigin) {
  const auto converted = [](const Matrix& table) -> Matrix { return 1000 * table.array() - 5e4; };
  const Matrix table = with_gaps(ring_signals(200, 10, 1), 0.05, 2);
  const Matrix gaps = with_gaps(ring_signals(20, 10, 3), 0.5, 4);
  const Model model = train_on(table, learner_named(default_method)).model;
  const Model other = train_on(converted(table), learner_named(default_method)).model;
  EXPECT_TRUE(identical(model.estimate.adjacency, other.estimate.adjacency));
  for (const Estimator estimator : {Estimator::blend, Estimator::model, Estimator::paper}) {
    const Matrix difference =
        filled_by(other, estimator, converted(gaps)) - converted(filled_by(model, estimator, gaps));
    EXPECT_LT(difference.norm() / 1000, estimator == Estimator::paper ? 1e-2 : 1e-5) << name_of(estimator);
  }
}

TEST(Imputer, KeepsKnownValuesAndHandlesColumnsThatAreNotNodes) {
  Matrix table = ring_signals(100, 5, 1);
  table.col(0).fill(gap_value);
  table.col(1).fill(7);
  const Model model = train_on(table).model;
  std::vector<double> row{gap_value, gap_value, 0.1, gap_value, 0.3};
  std::vector<double> deviations(5);
  Imputer(model, Estimator::blend).fill(row, deviations);
  using ::testing::IsNan;
  EXPECT_THAT(row, ::testing::ElementsAre(IsNan(), 7, 0.1, ::testing::Not(IsNan()), 0.3));
  EXPECT_THAT(deviations, ::testing::ElementsAre(IsNan(), 0, 0, ::testing::Gt(0), 0));

  const Matrix nothing_known = filled_by(model, Estimator::blend, Matrix::Constant(1, 5, gap_value));
  EXPECT_NEAR(nothing_known(0, 3), moments_of(table).mean[3], 1e-12);
}

TEST(Imputer, GivesARowTheSameValuesWhateverCameBefore) {
  const Model model = train_on(ring_signals(100, 4, 1)).model;
  const Matrix gaps = with_gaps(ring_signals(60, 4, 2), 0.5, 3);
  Imputer shared(model, Estimator::blend);
  for (Index i = 0; i < gaps.rows(); ++i) {
    std::vector<double> row(gaps.row(i).begin(), gaps.row(i).end());
    std::vector<double> alone = row;
    std::vector<double> deviations(4);
    std::vector<double> deviations_alone(4);
    shared.fill(row, deviations);
    Imputer(model, Estimator::blend).fill(alone, deviations_alone);
    ASSERT_EQ(row, alone);
    ASSERT_EQ(deviations, deviations_alone);
  }
}

TEST(PaperDescent, FitsWhatTheKnownValuesFixAndKeepsItsNoiseElsewhere) {
  // Nodes 0 and 1 always agree, and node 2 is on its own.
  const Matrix filter{{0.5, 0.5, 0}, {0.5, 0.5, 0}, {0, 0, 2}};
  Random random(5);
  const Matrix noise = white_noise(1, 3, random);
  Array row{{1.5, gap_value, gap_value}};
  random = Random(5);
  fill_by_descent(filter, row, random);
  EXPECT_EQ(row[0], 1.5);
  EXPECT_NEAR(row[1], 1.5, 1e-6);
  EXPECT_DOUBLE_EQ(row[2], 2 * noise(0, 2));
}

TEST(Holdout, ReachesTheErrorOfTheTrueModelWithIntervalsThatHold) {
  // With one of three nodes known on a ring, the others' variance is Σ₀₀ - Σ₀₁² / Σ₀₀.
  const double high = std::exp(-2 * 0.6 * 3);
  const double variance = (1 + 2 * high) / 3;
  const double covariance = (1 - high) / 3;
  const Holdout holdout = holdout_of(ring_signals(4000, 3, 1), {0.25, 0.3});
  EXPECT_EQ(holdout.rows, 1000U);
  EXPECT_EQ(holdout.hidden_values, 2000U);
  EXPECT_EQ(holdout.training.model.rows, 3000U);
  const auto error = [&](Estimator estimator) {
    return holdout.fills.errors.at(static_cast<std::size_t>(estimator));
  };
  EXPECT_NEAR(error(Estimator::blend).mean / (variance - covariance * covariance / variance), 1, 0.1);
  EXPECT_NEAR(error(Estimator::mean).mean / variance, 1, 0.15);
  EXPECT_NEAR(error(Estimator::blend).coverage, 0.95, 0.025);
}

TEST(Holdout, ShowsThatTheBlendBeatsACovarianceOfLowRank) {
  const Holdout holdout = holdout_of(ring_signals(100, 40, 2), {0.8, 0.5});
  EXPECT_LT(holdout.fills.errors.at(0).mean, 0.3 * holdout.fills.errors.at(3).mean);
}

TEST(Holdout, IsSeededAndCanLeaveOutRowsWithGaps) {
  Matrix table = ring_signals(120, 6, 3);
  table.col(2).head(20).fill(gap_value);
  const auto error_with_seed = [&](std::uint64_t seed) {
    return holdout_of(table, {0.05, 0.1, seed}).fills.errors[0].mean;
  };
  EXPECT_EQ(error_with_seed(1), error_with_seed(1));
  EXPECT_NE(error_with_seed(1), error_with_seed(2));
  const Holdout complete = holdout_of(table, {0.05, 0.1, 0, true});
  EXPECT_EQ(complete.incomplete_rows, 20U);
  EXPECT_EQ(complete.training.model.rows, 95U);
  EXPECT_THROW(holdout_of(ring_signals(3, 6, 1), {}), InputError);
}

}  // namespace
}  // namespace figlearn::testing
