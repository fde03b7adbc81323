// `--only` picks the same trials to run as to report on.
#include <gtest/gtest.h>

#include <functional>
#include <set>

#include "base/errors.hpp"
#include "made_up_sweep.hpp"
#include "report/trial_set.hpp"
#include "sweep/schedule.hpp"
#include "sweep/spec.hpp"

namespace figlearn {
namespace {

class Only : public ::testing::Test {
 protected:
  /// `wanted` says by hand which trials the conditions mean.
  void expect_picks(const std::vector<std::string>& conditions,
                    const std::function<bool(const Trial&)>& wanted) {
    SCOPED_TRACE(::testing::PrintToString(conditions));
    std::set<TrialId> expected;
    for (const Row& row : results_.rows()) {
      if (wanted(row.trial)) expected.insert(row.id);
    }
    std::set<TrialId> scheduled;
    const Selection selection(plan_, conditions);
    for (Schedule schedule(plan_, selection); const auto next = schedule.next();) scheduled.insert(next->id);
    std::set<TrialId> reported;
    const TrialSet trials(results_, conditions);
    for (const Row* row : trials.rows()) reported.insert(row->id);
    EXPECT_FALSE(expected.empty());
    EXPECT_EQ(scheduled, expected);
    EXPECT_EQ(reported, expected);
  }

  Plan plan_ = parse_spec(
                   "repeats=3\n[graph]\nmodel='sbm'\nnodes=[10, 20, 30]\n"
                   "[[filter]]\nkind='heat'\nscale=[0.1, 0.5]\n[[filter]]\nkind='normal'\n"
                   "[[method]]\nname='cgl'\n[[method]]\nname='figlearn'\n"
                   "[[method]]\nname='figlearn'\nlabel='short, rough'\niterations=10",
                   "a.toml")
                   .plan;
  Results results_ = testing::made_up_results(plan_, [](Record&) {});
};

TEST_F(Only, TakesListsWithCommas) {
  expect_picks({"repeat=0,1"}, [](const Trial& trial) { return trial.repeat < 2; });
  expect_picks({"nodes=10,3e1"}, [](const Trial& trial) { return trial.choices[graph_axis] != 1; });
  expect_picks({"repeat=0", "nodes=20,30", "repeat=2"},
               [](const Trial& trial) { return trial.repeat != 1 && trial.choices[graph_axis] != 0; });
}

TEST_F(Only, TakesIds) {
  const Trial one{{2, 1, 0, 0}, 2};
  const Trial other{{0, 2, 1, 0}, 0};
  const std::string ids = "id=" + format_id(plan_.id(one)) + "," + format_id(plan_.id(other));
  expect_picks({ids}, [&](const Trial& trial) { return trial == one || trial == other; });
  expect_picks({ids, "nodes=30"}, [&](const Trial& trial) { return trial == one; });
}

TEST_F(Only, TakesNamesAndLabels) {
  expect_picks({"method=figlearn"}, [](const Trial& trial) { return trial.choices[method_axis] != 0; });
  expect_picks({"method=short, rough"}, [](const Trial& trial) { return trial.choices[method_axis] == 2; });
  expect_picks({"filter.kind=heat"}, [](const Trial& trial) { return trial.choices[filter_axis] != 2; });
  expect_picks({"filter=heat scale=0.5,normal"},
               [](const Trial& trial) { return trial.choices[filter_axis] != 0; });
}

TEST_F(Only, RefusesWhatTheSweepLacks) {
  for (const char* condition : {"repeat=0,3", "nodes=10,15", "method=glasso", "id=xyz", "node=10", "nodes"}) {
    EXPECT_THROW(Selection(plan_, {condition}), InputError) << condition;
    EXPECT_THROW(TrialSet(results_, {condition}), InputError) << condition;
  }
}

}  // namespace
}  // namespace figlearn
