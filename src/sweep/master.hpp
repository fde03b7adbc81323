#pragma once

#include <string>

#include "base/progress.hpp"
#include "sweep/crew.hpp"
#include "sweep/death_log.hpp"
#include "sweep/workload.hpp"

namespace figlearn {

struct Deadline {
  Clock::time_point start;
  double seconds = unbounded;
};

/// What a sweep does about processes that die and methods that fail.
struct Precautions {
  DeathLog& deaths;
  /// Whether the workers run their trials in processes of their own.
  bool isolates_trials = false;
  /// The keys of the methods and sources that ever had part in a success.
  std::set<std::uint64_t> sound_choices = {};
};

struct Tally {
  std::size_t finished = 0;
  /// The trials of paused methods and of edited code, if all others are done.
  std::size_t held_back = 0;
};

/// Hands out the trials that the ledger needs as workers become free, and passes it their records, until all
/// are done, a rank is asked to stop, or the deadline passes.
Tally lead_sweep(const Plan& plan, ContentsCache& contents, const Schedule& schedule,
                 const Workload& workload, Ledger& ledger, Crew& crew, const Precautions& precautions,
                 Deadline deadline);

}  // namespace figlearn
