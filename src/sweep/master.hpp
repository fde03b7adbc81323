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

/// What a sweep does about processes that die.
struct Precautions {
  DeathLog& deaths;
  /// Whether the workers run their trials in processes of their own.
  bool isolates_trials = false;
};

/// Hands out the trials that the ledger needs as workers become free, and passes it their records, until all
/// are done, a rank is asked to stop, or the deadline passes. Returns how many finished.
std::size_t lead_sweep(const Plan& plan, ContentsCache& contents, const Schedule& schedule,
                       const Workload& workload, Ledger& ledger, Crew& crew, Precautions precautions,
                       Deadline deadline);

}  // namespace figlearn
