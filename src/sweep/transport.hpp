#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/errors.hpp"
#include "sweep/admission.hpp"

namespace figlearn {

/// Carries bytes between the master, which is rank 0, and each of the other ranks.
class Transport {
 public:
  virtual ~Transport() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// On the master: where each rank runs.
  virtual const std::vector<Host>& hosts() const = 0;
  /// Whether one thread may compute with PETSc while another passes messages.
  virtual bool allows_two_threads() const = 0;

  /// The message may still be on its way when this returns.
  virtual void send(int rank, std::string message) = 0;
  /// Moves the messages along, and tells whether any has yet to leave.
  virtual bool is_sending() = 0;
  /// A message from any rank, if one has come.
  virtual std::optional<std::string> receive() = 0;

  /// Ends every rank at once.
  [[noreturn]] virtual void abort(ExitStatus status) = 0;
};

/// The ranks that a launcher started, or this process alone. MPI must be running, and every rank must call
/// it. One that is silent for `patience` seconds is taken for dead.
std::unique_ptr<Transport> join_mpi_ranks(double patience);

inline constexpr std::size_t most_forked_ranks = 1024;

/// Makes this process the first of `count` ranks, and returns in each of them. It needs no launcher and opens
/// no port. MPI must not be running yet.
std::unique_ptr<Transport> fork_ranks(std::size_t count);

}  // namespace figlearn
