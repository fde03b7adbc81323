#include "sweep/dispatcher.hpp"

#include <algorithm>

namespace figlearn {

Dispatcher::Dispatcher(Schedule schedule, const Ledger& ledger, const Workload& workload, std::size_t workers,
                       const DeathLog* deaths)
    : schedule_(std::move(schedule)),
      ledger_(ledger),
      deaths_(deaths),
      workers_(workers),
      unassigned_(workload.to_run),
      total_cost_(std::max(workload.seconds, 1e-9)) {
  advance();
}

void Dispatcher::advance() {
  do {
    upcoming_ = schedule_.next();
  } while (upcoming_ && !(upcoming_->in_shard && ledger_.needs(upcoming_->trial, upcoming_->id)));
}

void Dispatcher::skip() {
  finished_cost_ += upcoming_->cost.seconds;
  --unassigned_;
  advance();
}

std::vector<Trial> Dispatcher::next_batch(int worker) {
  constexpr double batch_seconds = 0.15;
  if (!upcoming_) return {};
  Batch batch{upcoming_->trial.choices[method_axis], 0, 0, Clock::now()};
  const Pace& pace = paces_[batch.method];
  const std::size_t most = is_suspect(upcoming_->id)
                               ? 1
                               : std::clamp<std::size_t>(unassigned_ / (2 * workers_), 1, pace.batch_limit);
  const std::uint64_t contents = upcoming_->contents;
  const double bytes = upcoming_->cost.bytes;
  std::vector<Trial> trials;
  do {
    trials.push_back(upcoming_->trial);
    batch.cost += upcoming_->cost.seconds;
    advance();
  } while (upcoming_ && trials.size() < most && upcoming_->contents == contents &&
           upcoming_->trial.choices[method_axis] == batch.method && upcoming_->cost.bytes <= bytes &&
           !is_suspect(upcoming_->id) &&
           (batch.cost + upcoming_->cost.seconds) * pace.seconds_per_cost < batch_seconds);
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
