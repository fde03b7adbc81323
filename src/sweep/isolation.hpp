#pragma once

#include <sys/types.h>

#include "base/descriptor.hpp"
#include "base/monitor.hpp"
#include "sweep/messages.hpp"

namespace figlearn {

/// Runs a worker's trials in a second copy of the program, so that one which crashes ends only that.
class IsolatedRunner {
 public:
  IsolatedRunner() = default;
  ~IsolatedRunner() { end_child(); }
  IsolatedRunner(const IsolatedRunner&) = delete;
  IsolatedRunner& operator=(const IsolatedRunner&) = delete;

  /// Starts the copy unless it runs, and tells whether it does.
  bool prepare(Monitor& monitor);
  /// As `run_trial`. The record is a failure if the copy uses up the batch's lives, and absent if it cannot
  /// start.
  std::optional<Record> run(const Plan& plan, const std::shared_ptr<const Contents>& contents,
                            const Trial& trial, const Order& batch, Monitor& monitor);

 private:
  /// Nothing if the copy has died.
  std::optional<std::string> await_answer(Monitor& monitor);
  /// Returns its wait status.
  int end_child();

  pid_t child_ = 0;
  Descriptor socket_;
  bool has_plan_ = false;
  std::shared_ptr<const Contents> held_contents_;
};

/// The copy's argv[0], after which come its threads. The program must then start its solvers and
/// `serve_trials`.
inline constexpr std::string_view isolated_name = "figlearn-trials";

/// Serves the socket on the standard input until that closes.
void serve_trials();

}  // namespace figlearn
