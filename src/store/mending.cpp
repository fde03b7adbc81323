#include "store/mending.hpp"

#include <algorithm>
#include <unordered_map>

#include "base/errors.hpp"
#include "sweep/schedule.hpp"

namespace figlearn {
namespace {

std::size_t prune(Results& results, const Plan& plan) {
  const Selection all(plan);
  std::unordered_set<TrialId> made;
  for (Schedule schedule(plan, all); const auto next = schedule.next();) {
    if (results.find(next->id) != nullptr) made.insert(next->id);
  }
  return results.remove_if([&](const Row& row) { return !made.contains(row.id); });
}

/// The stored code of each choice that has trials, by its key.
std::unordered_map<std::uint64_t, Code> stored_code(const Results& results, Axis axis) {
  std::unordered_map<std::uint64_t, Code> codes;
  for (const Row& row : results.rows()) {
    const Choice& choice = results.plan().choice(row.trial, axis);
    codes.try_emplace(choice.key, choice.code);
  }
  return codes;
}

/// A choice that has trials keeps the code that made them, unless it is among the accepted.
void adopt_choices(Results& results, const Plan& plan, const Selection* accepted = nullptr) {
  SweepHeader header = results.header();
  header.plan.axes = plan.axes;
  for (const Axis axis : axes_with_code) {
    const auto codes = stored_code(results, axis);
    for (std::size_t place = 0; place < plan.axes[axis].size(); ++place) {
      if (accepted != nullptr && accepted->includes(axis, place)) continue;
      Choice& choice = header.plan.axes[axis][place];
      const auto stored = codes.find(choice.key);
      if (stored != codes.end() && !stored->second.empty()) choice.code = stored->second;
    }
  }
  results.adopt(std::move(header));
}

decltype(Mended::stale) find_stale(const Results& results, const Plan& plan) {
  decltype(Mended::stale) stale;
  for (const Axis axis : axes_with_code) {
    for (std::uint32_t place = 0; place < plan.axes[axis].size(); ++place) {
      auto names = differences(results.plan().axes[axis][place].code, plan.axes[axis][place].code);
      if (!names.empty()) stale[{axis, place}] = std::move(names);
    }
  }
  return stale;
}

}  // namespace

Mended mend(Results& results, const Plan& plan, const Selection& selection, const Mending& mending) {
  std::vector<std::string> conditions = mending.redo;
  const bool redoes_stale = std::erase(conditions, "stale") > 0;
  if (redoes_stale && mending.accepts_edits)
    throw InputError("--accept-edits leaves nothing stale for --redo; give one or the other");
  const Conditions named(plan, conditions, "--redo");
  Mended mended;
  if (mending.prunes) mended.pruned = prune(results, plan);
  // From here on a row's choices are places in the plan.
  adopt_choices(results, plan, mending.accepts_edits ? &selection : nullptr);
  const auto stale = find_stale(results, plan);
  std::set<std::pair<Axis, std::uint32_t>> with_successes;
  for (const Row& row : results.rows()) {
    for (const Axis axis : axes_with_code) {
      if (!stale.empty() && !row.failed()) with_successes.insert({axis, row.trial.choices[axis]});
    }
  }
  mended.to_redo = results.remove_if([&](const Row& row) {
    // Code that only ever failed has left no score to keep.
    const auto is_outdated = [&](Axis axis) {
      const std::pair choice(axis, row.trial.choices[axis]);
      return stale.contains(choice) && (redoes_stale || !with_successes.contains(choice));
    };
    const bool is_wanted = (!conditions.empty() && named.includes(row.trial, row.id)) ||
                           std::ranges::any_of(axes_with_code, is_outdated);
    return is_wanted && selection.includes(row.trial, row.id) && selection.in_shard(plan, row.trial);
  });
  if (mended.to_redo > 0) adopt_choices(results, plan);
  mended.stale = find_stale(results, plan);
  return mended;
}

std::size_t count_not_remade(const Results& results, const Plan& plan, const Selection& selection) {
  std::size_t count = results.rows().size();
  for (Schedule schedule(plan, selection); const auto next = schedule.next();) {
    if (next->in_shard && results.find(next->id) != nullptr) --count;
  }
  return count;
}

}  // namespace figlearn
