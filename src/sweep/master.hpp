#pragma once

#include <string>

#include "base/progress.hpp"
#include "sweep/death_log.hpp"
#include "sweep/worker_pool.hpp"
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
  /// The keys of the methods, sources and scores that ever had part in a success.
  std::set<std::uint64_t> sound_choices = {};
};

struct Tally {
  /// Of the passes that were begun.
  std::size_t left = 0;
  /// Among those, the trials of paused methods and of edited code, if all others are done.
  std::size_t held_back = 0;
  std::size_t with_failed_scores = 0;
};

/// Hands out each pass's trials as workers become free, and gives the ledger their records, until there is no
/// further pass, a rank is asked to stop, or the deadline passes. The master itself takes `bytes` of memory.
Tally lead_sweep(const Plan& plan, ContentsCache& contents,
                 const std::function<std::optional<Pass>()>& next_pass, double bytes, Ledger& ledger,
                 WorkerPool& pool, const Precautions& precautions, Deadline deadline);

}  // namespace figlearn
