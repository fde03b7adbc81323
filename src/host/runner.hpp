#pragma once

#include <poll.h>
#include <sys/types.h>

#include "base/process/channel.hpp"
#include "base/stopwatch.hpp"
#include "host/output.hpp"
#include "host/setting.hpp"

namespace figlearn::host {

struct Outcome {
  /// Such as "ended with status 1"; empty after a status of 0.
  std::string failure;
  /// Whether it looks like the work of a signal with which schedulers end a whole job.
  bool may_be_preempted = false;
  double seconds = 0;
  double peak_memory = 0;
};

/// Runs other people's programs, one at a time, so that nothing of one outlives its end or this process.
/// Its faults are std::runtime_error.
class Runner {
 public:
  Runner() = default;
  ~Runner() { end_supervisor(); }
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;

  /// An empty folder that only this user can read. It is the next program's TMPDIR.
  const std::filesystem::path& make_scratch(const Setting& setting);
  /// Starts the program with no shell. No file of its own, nor the scratch folder, may pass `most_bytes`.
  void start(const std::vector<std::string>& arguments, const Setting& setting, std::uintmax_t most_bytes);
  /// 0 if no program runs.
  pid_t program() const { return program_; }
  bool has_ended() const { return program_ == 0 || process::is_readable(socket_.get(), 0); }

  /// Starts the clock for the setting's limit, and its log.
  void start_trial(const Setting& setting);
  /// True once the file is ready, and false if the program ends first. It throws at the setting's limits.
  bool await(const Setting& setting, pollfd file = {-1, 0, 0});
  /// Ends the program unless it has ended, and all that it started.
  Outcome finish();
  /// Ends them too, and removes the scratch folder. It never throws.
  void clean_up();

  Output& output() { return output_; }

 private:
  void start_supervisor(bool is_in_foreground);
  void end_supervisor();
  /// Throws unless it is of this kind.
  process::Message next_message(std::string_view kind);

  Descriptor socket_;
  pid_t supervisor_ = 0;
  pid_t program_ = 0;
  std::uintmax_t most_bytes_ = 0;
  std::filesystem::path scratch_;
  Output output_;
  Stopwatch stopwatch_;
  Clock::time_point last_tick_;
};

/// A scheduler's signal may reach a program before its rank. The trial is then to run again, not failed.
void await_preemption(const std::function<void()>& tick);

}  // namespace figlearn::host
