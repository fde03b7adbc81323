#include "sweep/workload.hpp"

#include <algorithm>

namespace figlearn {

Workload measure_workload(Schedule schedule, const Ledger& ledger, Task task) {
  Workload workload;
  workload.task = task;
  Trial last;
  while (const auto next = schedule.next()) {
    ++workload.in_all_shards;
    if (!next->in_shard) continue;
    ++workload.selected;
    if (!ledger.needs(task, next->trial, next->id)) continue;
    if (workload.to_run++ == 0 || next->trial.choices != last.choices) {
      for (const Axis axis : all_axes) workload.choices[axis].insert(next->trial.choices[axis]);
    }
    last = next->trial;
    workload.needs_gpus = workload.needs_gpus || (next->needs_gpu && task == Task::fit);
    workload.seconds += next->cost.seconds;
    workload.peak_bytes = std::max(workload.peak_bytes, next->cost.bytes);
  }
  return workload;
}

}  // namespace figlearn
