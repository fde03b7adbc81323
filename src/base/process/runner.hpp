#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "base/descriptor.hpp"
#include "base/process/channel.hpp"

namespace figlearn::process {

struct Outcome {
  /// Such as "ended with status 1"; empty after a status of 0.
  std::string failure;
  /// Whether it looks like the work of a signal with which schedulers stop a whole job.
  bool was_asked_to_stop = false;
  double seconds = 0;
};

/// Runs other people's programs, one at a time, so that nothing of one outlives its call or this process.
class Runner {
 public:
  Runner() = default;
  ~Runner() { end_supervisor(); }
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;

  /// An empty folder that only this user can read. It is the next command's TMPDIR.
  const std::filesystem::path& make_scratch();
  void remove_scratch() const;

  /// Runs the command in `folder`, with no shell. No file of its own, nor the scratch folder, may pass
  /// `most_bytes`. `tick` is called as it runs, and may end it by throwing. Throws std::runtime_error.
  Outcome run(const std::vector<std::string>& arguments, const std::filesystem::path& folder,
              std::uintmax_t most_bytes, const std::function<void()>& tick);

  /// The end of the last command's standard error, also if `run` threw.
  const std::string& errors() const { return errors_; }

 private:
  void start_supervisor();
  void end_supervisor();
  /// Throws unless it is of this kind.
  Message next_message(std::string_view kind);

  Descriptor socket_;
  pid_t supervisor_ = 0;
  pid_t command_ = 0;
  std::filesystem::path scratch_;
  std::string errors_;
};

}  // namespace figlearn::process
