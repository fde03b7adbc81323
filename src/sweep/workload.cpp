#include "sweep/workload.hpp"

#include <algorithm>

namespace figlearn {

Workload measure_workload(Schedule schedule, const Ledger* ledger) {
  Workload workload;
  while (const auto next = schedule.next()) {
    ++workload.in_all_shards;
    if (!next->in_shard) continue;
    ++workload.selected;
    if (ledger != nullptr && !ledger->needs(next->trial, next->id)) continue;
    ++workload.to_run;
    workload.seconds += next->cost.seconds;
    workload.peak_bytes = std::max(workload.peak_bytes, next->cost.bytes);
  }
  return workload;
}

}  // namespace figlearn
