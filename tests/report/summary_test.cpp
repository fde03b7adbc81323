#include "report/summary.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <cmath>

#include "base/errors.hpp"
#include "made_up_sweep.hpp"

namespace figlearn {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::made_up_choice;
using testing::made_up_plan;
using testing::made_up_results;
using ::testing::ThrowsMessage;

void no_outcome(Record& /*record*/) {}

Plan plan_with_namesakes() {
  Plan plan = made_up_plan(2);
  plan.axes[method_axis] = {made_up_choice("a", {{"rate", 2}}), made_up_choice("a", {{"rate", 1}}),
                            made_up_choice("b")};
  return plan;
}

TEST(TrialSet, NumbersAscendAndNamesKeepTheirOrder) {
  const Results results = made_up_results(made_up_plan(2), no_outcome);
  const TrialSet trials(results);
  EXPECT_THAT(trials.factor("nodes").levels, ElementsAre("10", "30"));
  EXPECT_THAT(trials.factor("method").levels, ElementsAre("b", "a"));
  EXPECT_THAT(trials.factor("repeat").levels, ElementsAre("0", "1"));
}

TEST(TrialSet, PoolsNamesakesOnlyWhenAsked) {
  const Results results = made_up_results(plan_with_namesakes(), no_outcome);
  const TrialSet trials(results);
  EXPECT_THAT(trials.factor("method").levels, ElementsAre("a rate=2", "a rate=1", "b"));
  EXPECT_THAT(trials.factor("method.name").levels, ElementsAre("a", "b"));
  EXPECT_THAT(trials.factor("method.rate").levels, ElementsAre("1", "2", ""));
}

TEST(TrialSet, ConditionsAreAlternativesWithinAColumnOnly) {
  const Results results = made_up_results(plan_with_namesakes(), no_outcome);
  EXPECT_EQ(TrialSet(results, {"method=a"}).rows().size(), 8U);
  const TrialSet trials(results, {"method=a rate=1", "method=b", "nodes=3e1", "repeat=1"});
  EXPECT_EQ(trials.rows().size(), 2U);
  EXPECT_THAT(trials.factor("method").levels, ElementsAre("a rate=1", "b"));
}

TEST(TrialSet, SlipsGetTheLikelyFix) {
  const Results results = made_up_results(plan_with_namesakes(), no_outcome);
  EXPECT_THAT([&] { TrialSet(results).factor("node"); }, ThrowsMessage<InputError>(HasSubstr("\"nodes\"")));
  EXPECT_THAT([&] { TrialSet(results, {"nodes=20"}).rows(); },
              ThrowsMessage<InputError>(HasSubstr("10, 30")));
  EXPECT_THAT([&] { find_reference(results.plan(), "a"); },
              ThrowsMessage<InputError>(HasSubstr("\"a rate=1\"")));
}

TEST(Summary, PairsTrialsByInputAndSkipsFailures) {
  const Results results = made_up_results(made_up_plan(5), [](Record& record) {
    const Trial& trial = record.trial;
    const bool is_b = trial.choices[method_axis] == 0;
    record.scores.f1 = 0.1 * trial.repeat + 0.3 * trial.choices[graph_axis] + (is_b ? 0.05 : 0);
    if (trial.repeat == (is_b ? 0 : 4)) record.error = "no luck";
  });
  const TrialSet trials(results);
  const auto groups = summarise(
      trials, {{trials.factor("method")}, find_measures({"f1"}), false, find_reference(results.plan(), "a")});
  ASSERT_EQ(groups.size(), 2U);
  EXPECT_EQ(groups[0].trials, 8U);
  EXPECT_EQ(groups[0].failed, 2U);
  EXPECT_NEAR(groups[0].means[0].mean(), 0.25 + 0.15 + 0.05, 1e-12);
  EXPECT_EQ(groups[0].pairs, 6U);
  EXPECT_NEAR(groups[0].differences[0].mean(), 0.05, 1e-12);
  EXPECT_NEAR(groups[0].differences[0].margin(), 0, 1e-12);
  EXPECT_EQ(groups[1].pairs, 0U);
}

TEST(Summary, ChanceCountsEachInputOnce) {
  const Results results = made_up_results(made_up_plan(2), [](Record& record) {
    record.scores.density = record.trial.repeat == 0 ? 0.2 : 0.6;
    if (record.trial.choices[method_axis] == 0 && record.trial.repeat == 0) record.error = "no luck";
  });
  const TrialSet trials(results);
  const TrialGroup chance =
      summarise(trials, {{trials.factor("method")}, find_measures({"precision"}), true, {}}).back();
  EXPECT_TRUE(chance.is_chance);
  EXPECT_EQ(chance.trials, 4U);
  EXPECT_NEAR(chance.means[0].mean(), 0.4, 1e-12);
  EXPECT_THROW(summarise(trials, {{trials.factor("nodes")}, {}, true, {}}), InputError);
}

RC_GTEST_PROP(Chance, ScoresWhatTheCompleteGraphScores, ()) {
  const auto n = *rc::gen::inRange<Index>(2, 8);
  Matrix truth = Matrix::Zero(n, n);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < i; ++j) truth(i, j) = truth(j, i) = *rc::gen::arbitrary<bool>() ? 1 : 0;
  }
  const Matrix complete = Matrix::Ones(n, n) - Matrix::Identity(n, n);
  const Scores scored = score_graph(truth, complete, complete);
  Plan plan = testing::made_up_plan(1);
  plan.axes[graph_axis][0].parameters.set("nodes", static_cast<double>(n));
  Row row;
  row.scores.density = scored.density;
  const Scores chance = chance_row(row, plan).scores;
  for (const auto& field : score_fields) {
    if (field.second == &Scores::weight_error) continue;
    RC_ASSERT(std::abs(chance.*field.second - scored.*field.second) < 1e-12);
  }
}

}  // namespace
}  // namespace figlearn
