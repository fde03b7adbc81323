#pragma once

#include <atomic>
#include <filesystem>
#include <optional>
#include <string>

#include "base/descriptor.hpp"
#include "base/periodic.hpp"

namespace figlearn {

/// Keeps a second writer off a results file, yet never outlives its owner. It takes the system's lock on a
/// small file, which ends with the process. Some cluster file systems lack such locks or keep them to one
/// node, or past a node's crash, so the file also names its owner and carries a heartbeat.
class RunLock {
 public:
  /// Throws InputError, naming the owner, if a live process has it.
  explicit RunLock(const std::filesystem::path& results);
  ~RunLock();
  RunLock(const RunLock&) = delete;
  RunLock& operator=(const RunLock&) = delete;

  /// Throws std::runtime_error if another run has taken this one for dead. The cheap form knows what the
  /// last heartbeat saw.
  void confirm();
  void confirm_cheaply() const;

 private:
  void beat();
  void look_for_successor();

  std::filesystem::path path_;
  Descriptor file_;
  std::size_t beats_ = 0;
  std::atomic<bool> is_lost_ = false;
  std::optional<Periodic> heartbeat_;
};

/// "process 123 on node7" if a run seems to be at work on the file. It neither waits nor writes.
std::optional<std::string> running_owner(const std::filesystem::path& results);

}  // namespace figlearn
