#include "store/mending.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "base/errors.hpp"
#include "sweep/schedule.hpp"
#include "sweep/spec_scores.hpp"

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
  header.plan.scores = plan.scores;
  header.plan.stopping = plan.stopping;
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

/// Forgets the values of each score that the spec now computes otherwise. Returns the trials that lose one
/// for good, as their graphs are not kept.
std::unordered_set<TrialId> forget_outdated_scores(Results& results, const Plan& plan, bool accepts_edits,
                                                   std::vector<std::string>& names) {
  std::unordered_set<TrialId> losers;
  for (std::size_t k = 0; k < results.plan().scores.size(); ++k) {
    const Choice& stored = results.plan().scores[k];
    const auto same = std::ranges::find(plan.scores, stored.key, &Choice::key);
    const bool is_outdated = same != plan.scores.end()
                                 ? !accepts_edits && !differences(stored.code, same->code).empty()
                                 : std::ranges::count(plan.scores, stored.label, &Choice::label) > 0;
    if (!is_outdated) continue;
    for (const Row& row : results.rows()) {
      if (row.has_own_score(k) && !results.kept().contains(row.id)) losers.insert(row.id);
    }
    names.push_back(stored.label);
    results.forget_own_score(k);
  }
  return losers;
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
  const auto to_refit = forget_outdated_scores(results, plan, mending.accepts_edits, mended.outdated_scores);
  if (!to_refit.empty() && !redoes_stale) {
    throw InputError(
        fmt::format("the code or the options of the score {} have changed, and {} cannot be scored again, as "
                    "their graphs are "
                    "not kept. --redo stale runs those again, --accept-edits takes changed code to be the "
                    "same, and a new "
                    "label keeps the values of old options",
                    join(mended.outdated_scores), counted(to_refit.size(), "trial")));
  }
  // From here on a row's choices are places in the plan.
  adopt_choices(results, plan, mending.accepts_edits ? &selection : nullptr);
  if (results.plan().scores.size() > max_own_scores)
    throw InputError(fmt::format("a results file holds at most {} scores of your own; choose another output",
                                 max_own_scores));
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
                           to_refit.contains(row.id) || std::ranges::any_of(axes_with_code, is_outdated);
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
