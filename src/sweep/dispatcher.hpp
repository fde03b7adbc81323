#pragma once

#include <deque>
#include <map>

#include "base/progress.hpp"
#include "sweep/workload.hpp"

namespace figlearn {

/// `alone` is in a batch of its own.
enum class Turn { usual, alone, later };

/// Cuts the trials that a ledger needs into batches: long enough that messages cost little, and short enough
/// that the workers finish together.
class Dispatcher {
 public:
  using TurnOf = std::function<Turn(const ScheduledTrial&)>;

  Dispatcher(
      const Schedule& schedule, const Ledger& ledger, const Workload& workload, std::size_t workers,
      TurnOf turn_of = [](const ScheduledTrial&) { return Turn::usual; });

  /// Trials that need a GPU have a lane of their own, the first, so that others can pass them.
  std::size_t lanes() const { return lanes_.size(); }
  /// The first trial of the lane's next batch, or null.
  const ScheduledTrial* upcoming(std::size_t lane);
  bool has_upcoming() { return upcoming(0) != nullptr || upcoming(lanes() - 1) != nullptr; }
  /// Of one method, and on the same contents if on any. No trial needs more memory than the first. Empty once
  /// every trial is handed out.
  std::vector<Trial> next_batch(int worker, std::size_t lane = 0);
  /// Those whose turn was `later`.
  std::vector<ScheduledTrial> take_postponed() { return std::exchange(postponed_, {}); }
  void bring_back(const ScheduledTrial& trial) { lanes_[lane_of(trial)].next.push_back(trial); }

  void note_progress(int worker, double share_of_batch);
  /// Learns how long the worker's batch took.
  void finish_batch(int worker);
  /// By the trials' estimated cost.
  double share_done() const { return finished_cost_ / total_cost_; }

 private:
  struct Lane {
    Schedule schedule;
    /// These come before the rest of the schedule.
    std::deque<ScheduledTrial> next = {};
  };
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

  std::size_t lane_of(const ScheduledTrial& trial) const { return trial.needs_gpu ? 0 : lanes() - 1; }

  std::vector<Lane> lanes_;
  const Ledger& ledger_;
  Task task_;
  TurnOf turn_of_;
  std::size_t workers_;
  std::size_t unassigned_;
  double total_cost_;
  double finished_cost_ = 0;
  std::vector<ScheduledTrial> postponed_;
  std::map<std::uint32_t, Pace> paces_;
  std::map<int, Batch> batches_;
};

}  // namespace figlearn
