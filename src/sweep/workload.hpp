#pragma once

#include <set>

#include "sweep/ledger.hpp"
#include "sweep/schedule.hpp"

namespace figlearn {

/// The size of a sweep, with the estimated cost of what is left of it.
struct Workload {
  Task task = Task::fit;
  std::size_t in_all_shards = 0;
  std::size_t selected = 0;
  std::size_t to_run = 0;
  /// Of those to run: their sum, and the largest.
  double seconds = 0;
  double peak_bytes = 0;
  bool needs_gpus = false;
  /// For each axis, the places of their choices.
  std::array<std::set<std::uint32_t>, all_axes.size()> choices;

  /// The master holds a row for every trial.
  double master_bytes() const { return 240 * static_cast<double>(selected); }
};

Workload measure_workload(Schedule schedule, const Ledger& ledger, Task task = Task::fit);

/// Trials that may run side by side. The next pass waits for them all.
struct Pass {
  Schedule schedule;
  Workload workload;
  /// For the user, or empty.
  std::string announcement = {};
};

}  // namespace figlearn
