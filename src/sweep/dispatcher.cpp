#include "sweep/dispatcher.hpp"

#include <algorithm>

#include "sweep/death_log.hpp"

namespace figlearn {

Dispatcher::Dispatcher(const Schedule& schedule, const Ledger& ledger, const Workload& workload,
                       std::size_t workers, TurnOf turn_of)
    : lanes_(workload.needs_gpus ? 2 : 1, Lane{schedule}),
      ledger_(ledger),
      task_(workload.task),
      turn_of_(std::move(turn_of)),
      workers_(workers),
      unassigned_(workload.to_run),
      total_cost_(std::max(workload.seconds, 1e-9)) {}

const ScheduledTrial* Dispatcher::upcoming(std::size_t lane) {
  auto& [schedule, next] = lanes_[lane];
  for (;; next.pop_front()) {
    while (next.empty()) {
      const std::optional<ScheduledTrial> made = schedule.next();
      if (!made) return nullptr;
      if (made->in_shard && lane_of(*made) == lane && ledger_.needs(task_, made->trial, made->id))
        next.push_back(*made);
    }
    if (turn_of_(next.front()) != Turn::later) return &next.front();
    postponed_.push_back(next.front());
  }
}

std::vector<Trial> Dispatcher::next_batch(int worker, std::size_t lane) {
  constexpr double batch_seconds = 0.15;
  const ScheduledTrial* next = upcoming(lane);
  if (next == nullptr) return {};
  const ScheduledTrial first = *next;
  Batch batch{first.trial.choices[method_axis], 0, 0, Clock::now()};
  const Pace& pace = paces_[batch.method];
  const std::size_t most = turn_of_(first) == Turn::alone
                               ? 1
                               : std::clamp<std::size_t>(unassigned_ / (2 * workers_), 1, pace.batch_limit);
  std::vector<Trial> trials;
  do {
    trials.push_back(next->trial);
    batch.cost += next->cost.seconds;
    lanes_[lane].next.pop_front();
  } while (trials.size() < most && (next = upcoming(lane)) != nullptr && next->contents == first.contents &&
           next->trial.choices[method_axis] == batch.method && next->cost.bytes <= first.cost.bytes &&
           turn_of_(*next) == Turn::usual &&
           (batch.cost + next->cost.seconds) * pace.seconds_per_cost < batch_seconds);
  batch.size = trials.size();
  unassigned_ -= batch.size;
  batches_[worker] = batch;
  return trials;
}

void Dispatcher::note_progress(int worker, double share_of_batch) {
  const auto found = batches_.find(worker);
  if (found == batches_.end()) return;
  Batch& batch = found->second;
  finished_cost_ += batch.cost * (share_of_batch - batch.share_done);
  batch.share_done = share_of_batch;
}

void Dispatcher::finish_batch(int worker) {
  note_progress(worker, 1);
  const auto entry = batches_.extract(worker);
  if (!entry) return;
  const Batch& batch = entry.mapped();
  Pace& pace = paces_[batch.method];
  pace.seconds_per_cost = seconds_since(batch.start) / batch.cost;
  pace.batch_limit = std::clamp(2 * batch.size, pace.batch_limit, largest_batch);
}

}  // namespace figlearn
