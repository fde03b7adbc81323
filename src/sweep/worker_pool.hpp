#pragma once

#include <memory>
#include <vector>

#include "sweep/contents_cache.hpp"
#include "sweep/world.hpp"

namespace figlearn {

/// The workers, as the master sees them: the other ranks, and a thread of its own as worker 0, so that its
/// core computes too while its main thread stays free to answer.
class WorkerPool {
 public:
  explicit WorkerPool(World& world);
  ~WorkerPool();

  /// Those that can take trials.
  std::size_t size() const { return busy_.size() - (local_ ? 0 : 1); }
  const std::vector<Host>& hosts() const { return world_.hosts(); }
  bool is_idle() const { return busy_count_ == 0; }

  /// Sleeps at most about `patience` for a report.
  std::optional<Report> receive(std::chrono::microseconds patience);
  /// Adds the plan and the contents, if the worker lacks them. Its last report must have said that it is
  /// idle.
  void assign(int worker, Order order, const Plan& plan, ContentsCache& contents);
  /// Has an idle worker start the process in which it is to run trials, and report again.
  void isolate(int worker);
  /// Asks the busy workers to drop their trials and report.
  void interrupt();
  /// Lets every rank exit with the status. Those that are stuck in a fit are ended, with this process.
  void dismiss(ExitStatus status);

 private:
  class LocalWorker;

  void send(int worker, Order order);

  World& world_;
  std::unique_ptr<LocalWorker> local_;
  /// A worker is busy from its start until its first report, too.
  std::vector<bool> busy_;
  std::size_t busy_count_;
  std::vector<bool> has_plan_;
  std::vector<std::uint64_t> held_contents_;
  bool interrupted_ = false;
};

}  // namespace figlearn
