#pragma once

#include <memory>

#include "sweep/messages.hpp"
#include "sweep/transport.hpp"

namespace figlearn {

/// The ranks of a job, and the orders and reports between them. No call waits by spinning, as MPI's own do.
class World : public Link {
 public:
  explicit World(std::unique_ptr<Transport> transport) : transport_(std::move(transport)) {}

  int rank() const { return transport_->rank(); }
  int size() const { return transport_->size(); }
  const std::vector<Host>& hosts() const { return transport_->hosts(); }
  bool allows_two_threads() const { return transport_->allows_two_threads(); }

  // On a worker.
  void send(Report report) override;
  std::optional<Order> receive(std::chrono::microseconds patience) override;

  // On the master. Neither waits for a busy worker.
  void send(int worker, const Order& order);
  std::optional<Report> poll();
  /// Waits until the orders have left.
  void finish_sending();

  /// Ends every rank at once.
  void abort(ExitStatus status) { transport_->abort(status); }

 private:
  std::unique_ptr<Transport> transport_;
};

}  // namespace figlearn
