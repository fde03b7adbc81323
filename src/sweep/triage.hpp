#pragma once

#include <set>

#include "sweep/death_log.hpp"
#include "sweep/dispatcher.hpp"

namespace figlearn {

/// Keeps back the trials that are likely to go wrong, until the others have shown more: those that seem to
/// kill the whole run, the repeats of users' code that has only ever failed, and those whose code was edited.
class Triage {
 public:
  /// `sound_choices` are the keys of those that had part in a success in an earlier run.
  Triage(const Plan& plan, const DeathLog& deaths, const std::set<std::uint64_t>& sound_choices);

  Turn turn_of(const ScheduledTrial& trial) const;
  /// Returns a sentence for the user, or nothing new.
  std::string note(const Record& record);

  struct Verdicts {
    std::vector<ScheduledTrial> to_run;
    std::vector<Record> failures;
    /// Neither of those.
    std::size_t left = 0;
  };
  /// On the trials that were kept back, once all others are done.
  Verdicts judge(const std::vector<ScheduledTrial>& postponed);

 private:
  struct Streak {
    std::string error;
    std::size_t failures = 0;
    bool is_broken = false;
  };

  std::string note_code(const Record& record);
  std::string note_scores(const Record& record);
  /// Of the trial's method, its generator or a score, whichever has most.
  std::size_t like_failures(const Trial& trial) const;
  bool is_edited(const Trial& trial) const;
  /// Of the whole run; 0 unless the trial was alone at the last.
  std::size_t deaths_blamed_on(TrialId id) const;

  const Plan& plan_;
  const DeathLog& deaths_;
  /// For each axis and choice.
  std::array<std::vector<Streak>, all_axes.size()> streaks_;
  std::vector<Streak> score_streaks_;
  std::set<std::string> edited_files_;
  bool has_judged_ = false;
};

}  // namespace figlearn
