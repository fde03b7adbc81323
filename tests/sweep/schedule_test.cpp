#include <fmt/format.h>
#include <gtest/gtest.h>

#include <set>

#include "support/files.hpp"
#include "sweep/dispatcher.hpp"
#include "sweep/spec.hpp"

namespace figlearn {
namespace {

class EmptyLedger : public Ledger {
 public:
  bool needs(Task, const Trial&, TrialId) const override { return true; }
  Record stored(TrialId) const override { return {}; }
  void add(const std::vector<Record>&) override {}
};

/// A worker holds one data set, so it would be sent one again whose trials came back after another's.
TEST(Schedule, NoBatchMixesDataSetsOrReturnsToOne) {
  const testing::TemporaryFolder folder;
  testing::write_file(folder.path() / "truth", "a,b\n");
  for (int k = 0; k < 6; ++k) {
    std::string text = k % 2 == 0 ? "a,b\n" : "a,b,c\n";
    for (int row = 0; row < 30; ++row)
      text += fmt::format("{},{}.5{}\n", row * 7 % 11, (row + k) % 9, k % 2 == 0 ? "" : ",1");
    testing::write_file(folder.path() / fmt::format("{}.csv", k), text);
  }
  const Spec spec = parse_spec(
      "repeats = 4\n[graph]\nmodel = 'dag'\nnodes = [2, 3]\n[method]\nname = ['figlearn', 'correlation', "
      "'cgl']\n"
      "[dataset]\nsignals = '*.csv'\ntruth = 'truth'\nrows = [5, 20]\nrepeats = 7\n",
      folder.path() / "spec.toml");
  const Selection all(spec.plan);
  const Schedule schedule(spec.plan, all);
  const EmptyLedger ledger;
  Dispatcher dispatcher(schedule, ledger, measure_workload(schedule, ledger), 1);

  std::vector<std::uint64_t> sent;
  std::set<TrialId> trials;
  for (std::vector<Trial> batch; !(batch = dispatcher.next_batch(0)).empty(); dispatcher.finish_batch(0)) {
    const std::uint64_t contents = contents_id(spec.plan.choice(batch.front(), graph_axis));
    if (contents != 0 && (sent.empty() || sent.back() != contents)) sent.push_back(contents);
    for (const Trial& trial : batch) {
      EXPECT_EQ(contents_id(spec.plan.choice(trial, graph_axis)), contents);
      trials.insert(spec.plan.id(trial));
    }
  }
  EXPECT_EQ(trials.size(), 3 * (2 * 4 + 6 * 2 * 7));
  EXPECT_EQ(sent.size(), 6);
}

}  // namespace

}  // namespace figlearn
