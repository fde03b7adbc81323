#include "sweep/triage.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sweep/run_trial.hpp"

namespace figlearn {
namespace {

/// A paused choice still tries each setting once, since it may fail only on some.
constexpr std::size_t failures_to_pause = 5;

/// Sizes and scratch folders differ from trial to trial.
std::vector<std::string> kind_of_error(const std::string& error) {
  return words_without(error, "/0123456789");
}

}  // namespace

Triage::Triage(const Plan& plan, const DeathLog& deaths, const std::set<std::uint64_t>& sound_choices)
    : plan_(plan), deaths_(deaths) {
  for (const Axis axis : axes_with_code) {
    for (const Choice& choice : plan.axes[axis])
      streaks_[axis].push_back({"", 0, !is_own_code(choice) || sound_choices.contains(choice.key)});
  }
  for (const Choice& score : plan.scores)
    score_streaks_.push_back({"", 0, sound_choices.contains(score.key)});
}

std::size_t Triage::like_failures(const Trial& trial) const {
  std::size_t most = 0;
  for (const Axis axis : axes_with_code) {
    if (const Streak& streak = streaks_[axis][trial.choices[axis]]; !streak.is_broken)
      most = std::max(most, streak.failures);
  }
  // A kept trial can get its score later.
  for (const Streak& streak : score_streaks_) {
    if (!streak.is_broken && trial.repeat >= plan_.kept_repeats) most = std::max(most, streak.failures);
  }
  return most;
}

bool Triage::is_edited(const Trial& trial) const {
  return std::ranges::any_of(edited_files_, [&](const std::string& file) {
    const auto uses_it = [&](const Choice& choice) { return choice.code.contains(file); };
    return uses_it(plan_.choice(trial, method_axis)) || uses_it(plan_.choice(trial, graph_axis)) ||
           std::ranges::any_of(plan_.scores, uses_it);
  });
}

std::size_t Triage::deaths_blamed_on(TrialId id) const {
  const Suspect* suspect = deaths_.suspect(id);
  return suspect != nullptr && suspect->is_guilty ? suspect->deaths : 0;
}

Turn Triage::turn_of(const ScheduledTrial& trial) const {
  const std::size_t failures = like_failures(trial.trial);
  const bool is_paused = failures >= failures_to_pause && trial.trial.repeat > 0;
  if (is_paused || is_edited(trial.trial) || (!has_judged_ && deaths_blamed_on(trial.id) > 0))
    return Turn::later;
  return failures > 0 || deaths_.suspect(trial.id) != nullptr ? Turn::alone : Turn::usual;
}

std::string Triage::note_scores(const Record& record) {
  std::string news;
  for (std::size_t k = 0; k < score_streaks_.size() && record.error.empty(); ++k) {
    Streak& streak = score_streaks_[k];
    streak.is_broken = streak.is_broken || record.own_scores[k].has_value();
    if (!streak.is_broken && ++streak.failures == failures_to_pause) {
      news =
          fmt::format("Warning: the score {} has only failed, so the repeats that are not kept are paused.",
                      plan_.scores[k].label);
    }
  }
  return news;
}

std::string Triage::note(const Record& record) {
  if (!record.edited_file.empty()) {
    if (!edited_files_.insert(record.edited_file).second) return "";
    return fmt::format(
        "Warning: {} has changed since this run began, or a node cannot read it, so no more trials use it. "
        "After an edit, go on with --redo stale. If the trials themselves write that file, use "
        "--accept-edits.",
        record.edited_file);
  }
  const std::string news = note_code(record);
  return news + note_scores(record);
}

std::string Triage::note_code(const Record& record) {
  const Axis axis = record.error.starts_with(generator_failure) ? graph_axis : method_axis;
  if (axis == method_axis) streaks_[graph_axis][record.trial.choices[graph_axis]].is_broken = true;
  Streak& streak = streaks_[axis][record.trial.choices[axis]];
  if (streak.is_broken) return "";
  if (streak.failures++ == 0) streak.error = record.error;
  streak.is_broken = record.error.empty() || kind_of_error(record.error) != kind_of_error(streak.error);
  if (streak.is_broken || streak.failures != failures_to_pause) return "";
  return fmt::format(
      "Warning: {} is paused, since its first {} trials all failed alike. To see why: figlearn debug SPEC {}",
      distinct_labels(plan_, axis)[record.trial.choices[axis]], failures_to_pause,
      format_id(plan_.id(record.trial)));
}

Triage::Verdicts Triage::judge(const std::vector<ScheduledTrial>& postponed) {
  has_judged_ = true;
  // A death that no trial can answer for shows that runs are killed from outside, and so each such death
  // asks for one more before a trial is blamed. A trial's first death may have been in a batch, uncounted.
  std::size_t from_outside = deaths_.count();
  for (const ScheduledTrial& trial : postponed) {
    if (const std::size_t deaths = deaths_blamed_on(trial.id))
      from_outside -= std::min(from_outside, deaths + 1);
  }
  Verdicts verdicts;
  for (const ScheduledTrial& trial : postponed) {
    if (deaths_blamed_on(trial.id) >= 2 + from_outside) {
      verdicts.failures.push_back(
          failed_record(trial.trial, fmt::format("{}, and the whole run with it", death_error)));
    } else if (turn_of(trial) == Turn::later) {
      ++verdicts.left;
    } else {
      verdicts.to_run.push_back(trial);
    }
  }
  return verdicts;
}

}  // namespace figlearn
