#include "store/rounds.hpp"

#include <algorithm>
#include <set>

#include "base/catalogue.hpp"
#include "base/statistics.hpp"
#include "store/score_columns.hpp"

namespace figlearn {
namespace {

struct AskedSetting {
  SettingKeys keys{};
  std::uint32_t most = 0;
  std::set<std::uint64_t> methods;
};

std::map<std::uint64_t, AskedSetting> simulated_settings(const Plan& plan, const Request& request) {
  std::set<std::uint64_t> datasets;
  for (const Choice& source : plan.axes[graph_axis]) {
    if (is_dataset(source)) datasets.insert(source.key);
  }
  std::map<std::uint64_t, AskedSetting> settings;
  for (const Request::Block& block : request.blocks) {
    for (const std::uint64_t source : block.keys[graph_axis]) {
      if (datasets.contains(source)) continue;
      for_each_setting(source, block, [&](const SettingKeys& keys) {
        AskedSetting& setting = settings[inputs_id(keys)];
        setting.keys = keys;
        setting.most = block.repeats;
        setting.methods.insert(keys[method_axis]);
      });
    }
  }
  return settings;
}

/// Returns the repeats that are due. Methods that are not asked for have a say as long as they have the
/// trials.
std::uint32_t follow_rounds(const Results& results, const StoppingRule& rule, const ScoreColumn& score,
                            AskedSetting setting, Rounds& rounds) {
  std::map<std::uint64_t, RunningMean> means;
  for (const Choice& method : results.plan().axes[method_axis]) means[method.key];
  for (std::uint32_t done = 0, due = rule.least;; done = due, due = StoppingRule::after(due)) {
    due = std::min(due, setting.most);
    for (auto method = means.begin(); method != means.end();) {
      setting.keys[method_axis] = method->first;
      const Row* row = nullptr;
      std::uint32_t repeat = done;
      for (; repeat < due && (row = results.find(trial_id(setting.keys, repeat))) != nullptr; ++repeat)
        method->second.add(score.of(*row));
      if (repeat < due && setting.methods.contains(method->first)) return due;
      method = repeat < due ? means.erase(method) : std::next(method);
    }
    // More repeats would not help a method that has no score at all.
    const auto lacks_score = [](const auto& method) { return method.second.count() == 0; };
    const bool is_narrow = std::ranges::all_of(means, [&](const auto& method) {
      return lacks_score(method) || method.second.margin() <= rule.within;
    });
    if (!is_narrow && due < setting.most) continue;
    ++(!is_narrow                                ? rounds.exhausted
       : std::ranges::all_of(means, lacks_score) ? rounds.unscored
                                                 : rounds.narrow);
    return due;
  }
}

}  // namespace

Rounds apply_stopping_rule(const Results& results, const Request& request) {
  const Plan& plan = results.plan();
  if (!plan.stopping || !request.only_repeats.empty() || !request.only_ids.empty()) return {};
  const ScoreColumn score = find_named(score_columns(plan), plan.stopping->score, "score");
  Rounds rounds;
  for (const auto& [id, setting] : simulated_settings(plan, request))
    rounds.due[id] = follow_rounds(results, *plan.stopping, score, setting, rounds);
  return rounds;
}

}  // namespace figlearn
