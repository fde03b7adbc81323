#include "sweep/spec.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <set>

#include "base/text.hpp"
#include "support/matrices.hpp"
#include "sweep/schedule.hpp"

namespace figlearn {
namespace {

/// The lists of a small spec. They may hold a value twice.
struct SpecLists {
  int repeats;
  std::vector<int> seeds;
  std::vector<int> nodes;
  std::vector<int> scales;
  std::vector<int> iterations;

  static SpecLists arbitrary() {
    const auto list = [](int low) {
      const auto size = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(1, 4));
      return *rc::gen::container<std::vector<int>>(size,
                                                   rc::gen::resize(100, rc::gen::inRange(low, low + 5)));
    };
    return {*rc::gen::resize(100, rc::gen::inRange(1, 5)), list(0), list(4), list(1), list(1)};
  }

  static std::string in_toml(const std::vector<int>& values) {
    std::vector<std::string> texts;
    texts.reserve(values.size());
    for (const int value : values) texts.push_back(std::to_string(value));
    return "[" + join(texts) + "]";
  }

  Plan plan() const {
    return parse_spec(
               fmt::format(
                   "repeats = {}\nseed = {}\n[[graph]]\nmodel = 'sbm'\nnodes = {}\n"
                   "[[filter]]\nkind = 'heat'\nscale = {}\n[[method]]\nname = 'figlearn'\niterations = {}\n",
                   repeats, in_toml(seeds), in_toml(nodes), in_toml(scales), in_toml(iterations)),
               "lists.toml")
        .plan;
  }
};

using Described = std::map<std::array<double, 5>, TrialId>;

/// Each trial's values with its id. It fails the test if a trial comes twice.
Described scheduled_trials(const Plan& plan, const std::vector<std::string>& only = {},
                           const std::string& shard = {}) {
  Described trials;
  const Selection selection(plan, only, shard);
  for (Schedule schedule(plan, selection); const auto next = schedule.next();) {
    if (!next->in_shard) continue;
    const auto value = [&](Axis axis, const char* name) {
      return plan.choice(next->trial, axis).parameters.real(name);
    };
    const std::array values{value(signals_axis, "seed"), value(graph_axis, "nodes"),
                            value(filter_axis, "scale"), value(method_axis, "iterations"),
                            static_cast<double>(next->trial.repeat)};
    EXPECT_TRUE(trials.emplace(values, next->id).second);
  }
  return trials;
}

std::size_t count_distinct(const std::vector<int>& values) {
  return std::set(values.begin(), values.end()).size();
}

RC_GTEST_PROP(Spec, ListsMultiplyIntoTrialsWithDistinctIds, ()) {
  const SpecLists lists = SpecLists::arbitrary();
  std::set<TrialId> ids;
  for (const auto& [values, id] : scheduled_trials(lists.plan())) ids.insert(id);
  RC_ASSERT(ids.size() == lists.repeats * count_distinct(lists.seeds) * count_distinct(lists.nodes) *
                              count_distinct(lists.scales) * count_distinct(lists.iterations));
}

RC_GTEST_PROP(Spec, AnIdDependsOnTheTrialsOwnValuesAlone, ()) {
  const Described first = scheduled_trials(SpecLists::arbitrary().plan());
  const Described second = scheduled_trials(SpecLists::arbitrary().plan());
  for (const auto& [values, id] : first) {
    for (const auto& [other_values, other_id] : second)
      RC_ASSERT((values == other_values) == (id == other_id));
  }
}

RC_GTEST_PROP(Spec, ShardsSplitTheTrialsAndKeepThemWhenItGrows, ()) {
  SpecLists lists = SpecLists::arbitrary();
  const Plan plan = lists.plan();
  lists.nodes.insert(lists.nodes.begin(), 20);
  ++lists.repeats;
  const Plan grown = lists.plan();
  const int count = *rc::gen::inRange(1, 7);
  Described joined;
  for (int index = 0; index < count; ++index) {
    const std::string shard = fmt::format("{}/{}", index, count);
    const Described later = scheduled_trials(grown, {}, shard);
    for (const auto& trial : scheduled_trials(plan, {}, shard)) {
      RC_ASSERT(joined.insert(trial).second);
      RC_ASSERT(later.contains(trial.first));
    }
  }
  RC_ASSERT(joined == scheduled_trials(plan));
}

RC_GTEST_PROP(Spec, OnlyKeepsExactlyTheMatchingTrials, ()) {
  const SpecLists lists = SpecLists::arbitrary();
  const Plan plan = lists.plan();
  Described expected = scheduled_trials(plan);
  std::erase_if(expected, [&](const auto& trial) {
    return (trial.first[1] != lists.nodes.front() && trial.first[1] != lists.nodes.back()) ||
           trial.first[4] != 0;
  });
  RC_ASSERT(expected == scheduled_trials(plan, {fmt::format("nodes={}", lists.nodes.front()), "repeat=0",
                                                fmt::format("nodes={}.0", lists.nodes.back())}));
}

RC_GTEST_PROP(Spec, CostlyTrialsComeFirst, ()) {
  const Plan plan = SpecLists::arbitrary().plan();
  const Selection all(plan);
  std::map<std::uint32_t, double> last_nodes;
  for (Schedule schedule(plan, all); const auto next = schedule.next();) {
    const double nodes = plan.choice(next->trial, graph_axis).parameters.real("nodes");
    double& last = last_nodes.try_emplace(next->trial.choices[method_axis], nodes).first->second;
    RC_ASSERT(nodes <= last);
    last = nodes;
  }
}

TEST(Spec, DefaultsLabelsAndSpellingsLeaveTheIdAlone) {
  const Plan terse =
      parse_spec("[graph]\nmodel='sbm'\n[filter]\nkind='heat'\n[method]\nname='figlearn'", "a.toml").plan;
  const Plan verbose =
      parse_spec(
          "samples=5e2\nkeep=true\n[[method]]\nlabel='x'\niterations=[3_000]\nname='figlearn'\n"
          "[[filter]]\nkind='heat'\nscale=1e-1\n[[graph]]\nmodel='sbm'\nnodes=30.0",
          "b.toml")
          .plan;
  EXPECT_EQ(terse.id({}), verbose.id({}));
}

TEST(Spec, MethodsShareTheirInputsAndRepeatsDoNot) {
  const Plan plan =
      parse_spec("[graph]\nmodel='sbm'\n[filter]\nkind='heat'\n[method]\nname=['figlearn', 'cgl']", "a.toml")
          .plan;
  const TrialInputs first = make_inputs(plan, {{0, 0, 0, 0}, 0});
  EXPECT_TRUE(testing::identical(first.signals, make_inputs(plan, {{0, 0, 1, 0}, 0}).signals));
  EXPECT_FALSE(testing::identical(first.graph, make_inputs(plan, {{0, 0, 0, 0}, 1}).graph));
}

TEST(Spec, BlockSizesSetTheNodes) {
  const Plan plan =
      parse_spec("[graph]\nmodel='sbm'\nsizes=[[3, 4, 5], [9]]\n[filter]\nkind='heat'\n[method]\nname='cgl'",
                 "a.toml")
          .plan;
  EXPECT_EQ(plan.axes[graph_axis].at(0).parameters.integer("nodes"), 12U);
  EXPECT_EQ(plan.axes[graph_axis].at(0).parameters.integer("blocks"), 3U);
  EXPECT_EQ(plan.axes[graph_axis].at(1).parameters.integer("blocks"), 1U);
}

TEST(Spec, NamesakesGetLabelsThatTellThemApart) {
  const Plan plan = parse_spec(
                        "[graph]\nmodel='sbm'\nnodes=[9, 10]\n[method]\nname='cgl'\n"
                        "[[filter]]\nkind='heat'\n[[filter]]\nkind='highpass'\nscale=[0.1, 0.5]",
                        "a.toml")
                        .plan;
  EXPECT_EQ(join(distinct_labels(plan, filter_axis)), "heat, highpass scale=0.1, highpass scale=0.5");
  EXPECT_EQ(join(distinct_labels(plan, graph_axis)), "sbm, sbm");
}

}  // namespace
}  // namespace figlearn
