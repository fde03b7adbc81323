#pragma once

#include <memory>

#include "sweep/admission.hpp"
#include "sweep/messages.hpp"
#include "sweep/watch.hpp"

namespace figlearn {

/// The ranks of a job, and the orders and reports between them. Once it is made, no call waits by spinning,
/// as MPI's own do.
class World : public Link {
 public:
  /// MPI must be running, and every rank must make one.
  World();
  ~World() override;

  int rank() const;
  int size() const;
  /// On the master: where each rank runs.
  const std::vector<Host>& hosts() const { return hosts_; }
  /// Whether one thread may compute with PETSc while another passes messages.
  bool allows_two_threads() const;

  // On a worker.
  void send(Report report) override;
  std::optional<Order> receive(std::chrono::microseconds patience) override;

  // On the master. Neither waits.
  void send(int worker, const Order& order);
  std::optional<Report> poll();
  /// Waits until the orders have left.
  void finish_sending();

  /// Ends every rank at once.
  [[noreturn]] void abort(ExitStatus status);

 private:
  struct Channels;
  std::unique_ptr<Channels> channels_;
  std::vector<Host> hosts_;
  std::optional<Watch> watch_;
};

}  // namespace figlearn
