#pragma once

#include <map>

#include "base/progress.hpp"
#include "sweep/death_log.hpp"
#include "sweep/workload.hpp"

namespace figlearn {

/// Cuts the trials that a ledger needs into batches: long enough that messages cost little, and short enough
/// that the workers finish together.
class Dispatcher {
 public:
  Dispatcher(Schedule schedule, const Ledger& ledger, const Workload& workload, std::size_t workers,
             const DeathLog* deaths = nullptr);

  /// The first trial of the next batch, if there is one.
  const std::optional<ScheduledTrial>& upcoming() const { return upcoming_; }
  /// Passes over that trial.
  void skip();
  /// Of one method, and on the same contents if on any. No trial needs more memory than the first, and a
  /// suspect has a batch to itself. Empty once every trial is handed out.
  std::vector<Trial> next_batch(int worker);
  void note_progress(int worker, double share_of_batch);
  /// Learns how long the worker's batch took.
  void finish_batch(int worker);
  /// By the trials' estimated cost.
  double share_done() const { return finished_cost_ / total_cost_; }

 private:
  /// How a method's real time compares with its estimate, on the latest batch.
  struct Pace {
    double seconds_per_cost = 1;
    /// Starts at one trial and doubles, so that a poor estimate never makes a long batch.
    std::size_t batch_limit = 1;
  };
  struct Batch {
    std::uint32_t method = 0;
    std::size_t size = 0;
    double cost = 0;
    Clock::time_point start;
    double share_done = 0;
  };

  void advance();
  bool is_suspect(TrialId id) const { return deaths_ != nullptr && deaths_->suspect(id) != nullptr; }

  Schedule schedule_;
  const Ledger& ledger_;
  const DeathLog* deaths_;
  std::size_t workers_;
  std::size_t unassigned_;
  double total_cost_;
  double finished_cost_ = 0;
  std::optional<ScheduledTrial> upcoming_;
  std::map<std::uint32_t, Pace> paces_;
  std::map<int, Batch> batches_;
};

}  // namespace figlearn
