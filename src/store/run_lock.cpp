#include "store/run_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>

#include "base/errors.hpp"
#include "base/progress.hpp"
#include "store/journal.hpp"

namespace figlearn {
namespace {

using namespace std::chrono_literals;

constexpr auto beat_interval = 1s;
/// An owner on another node is dead once it has missed this many seconds of beats.
constexpr double silence_of_the_dead = 8;
/// A server may keep the lock of a node that crashed. But the owner may also be only held up, so the wait is
/// longer.
constexpr double silence_despite_a_lock = 60;

std::string this_host() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name[0] == '\0' ? "localhost" : name.data();
}

/// The lock file's one line.
struct LockOwner {
  std::string host;
  pid_t process = 0;
  std::size_t beats = 0;

  bool operator==(const LockOwner&) const = default;
  std::string describe() const {
    return process == 0 ? "another process" : fmt::format("process {} on {}", process, host);
  }
};

/// It opens the file anew, which is what makes NFS fetch another node's writes.
LockOwner read_owner(const std::filesystem::path& path) {
  LockOwner owner;
  std::ifstream(path) >> owner.host >> owner.process >> owner.beats;
  return owner;
}

enum class SystemLock { free, held, unsupported };

/// Locks of the open file, unlike those of the process, survive `read_owner` closing its own.
SystemLock ask_system(const Descriptor& file, int command) {
  struct flock whole {};
  whole.l_type = F_WRLCK;
  if (fcntl(file.get(), command, &whole) != 0) {
    return errno == EAGAIN || errno == EACCES ? SystemLock::held : SystemLock::unsupported;
  }
  return command == F_OFD_GETLK && whole.l_type != F_UNLCK ? SystemLock::held : SystemLock::free;
}

/// Whether this node's own knowledge shows the named owner to be dead.
bool is_known_dead(const LockOwner& owner, SystemLock lock) {
  if (owner.process <= 0) return true;
  if (owner.host != this_host()) return false;
  return lock == SystemLock::free || (kill(owner.process, 0) != 0 && errno == ESRCH);
}

/// Whether the owner is a process of this node that has the file open, even if it is stopped.
bool is_known_alive(const LockOwner& owner, const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  if (owner.process <= 0 || owner.host != this_host()) return false;
  std::error_code error;
  std::error_code ignored;
  for (fs::directory_iterator file(fmt::format("/proc/{}/fd", owner.process), error), end;
       !error && file != end; file.increment(error)) {
    if (fs::equivalent(file->path(), path, ignored)) return true;
  }
  return error == std::errc::permission_denied;
}

double seconds_unchanged(const std::filesystem::path& path) {
  std::error_code error;
  const auto changed = std::filesystem::last_write_time(path, error);
  return error ? 0 : std::chrono::duration<double>(std::chrono::file_clock::now() - changed).count();
}

bool heart_beats(const std::filesystem::path& path, const LockOwner& first_seen, double patience) {
  for (const Clock::time_point start = Clock::now(); seconds_since(start) < patience;) {
    std::this_thread::sleep_for(100ms);
    if (const LockOwner now = read_owner(path); now != first_seen) return now.process != 0;
  }
  return false;
}

bool is_alive(const LockOwner& owner, SystemLock lock, const std::filesystem::path& path) {
  if (lock != SystemLock::held)
    return !is_known_dead(owner, lock) && heart_beats(path, owner, silence_of_the_dead);
  // The file's age may come from a clock that is off, so it never replaces all the listening.
  const double patience = std::clamp(silence_despite_a_lock - seconds_unchanged(path), silence_of_the_dead,
                                     silence_despite_a_lock);
  return is_known_alive(owner, path) || heart_beats(path, owner, patience);
}

bool is_file_at(const Descriptor& file, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(file.get(), &opened) == 0 && stat(path.c_str(), &named) == 0 && opened.st_ino == named.st_ino;
}

}  // namespace

RunLock::RunLock(const std::filesystem::path& results) : path_(companion_path(results, ".lock")) {
  // A killed run may take a moment to go.
  constexpr double grace_seconds = 3;
  for (const Clock::time_point start = Clock::now();;) {
    file_ = Descriptor(path_, O_RDWR | O_CREAT, results);
    const SystemLock lock = ask_system(file_, F_OFD_SETLK);
    if (lock == SystemLock::held && seconds_since(start) < grace_seconds) {
      std::this_thread::sleep_for(50ms);
      continue;
    }
    const LockOwner owner = read_owner(path_);
    if (is_alive(owner, lock, path_)) {
      throw InputError(fmt::format("{}: is in use by another run ({}); wait for it, or choose another output",
                                   results.string(), owner.describe()));
    }
    // The last owner removes the file, perhaps after it was opened here.
    if (!is_file_at(file_, path_)) continue;
    if (lock != SystemLock::held) break;
    // The dead owner's lock stays with the old file.
    if (unlink(path_.c_str()) != 0)
      throw InputError(fmt::format("{}: was left by a dead run, and cannot be removed", path_.string()));
  }
  beat();
  heartbeat_.emplace(beat_interval, [this] { beat(); });
}

RunLock::~RunLock() {
  heartbeat_.reset();
  if (is_file_at(file_, path_)) unlink(path_.c_str());
}

void RunLock::look_for_successor() {
  // The successor may have ended by now, and removed its file.
  is_lost_ = !is_file_at(file_, path_);
}

void RunLock::confirm() {
  look_for_successor();
  confirm_cheaply();
}

void RunLock::confirm_cheaply() const {
  if (is_lost_)
    throw std::runtime_error(path_.string() +
                             ": was removed, or another run took over while this one was held up");
}

void RunLock::beat() {
  look_for_successor();
  const std::string line = fmt::format("{} {} {}\n", this_host(), getpid(), ++beats_);
  // A missed beat does no harm, and a full disk is for the journal to report.
  if (pwrite(file_.get(), line.data(), line.size(), 0) > 0) fdatasync(file_.get());
}

std::optional<std::string> running_owner(const std::filesystem::path& results) {
  const std::filesystem::path path = companion_path(results, ".lock");
  try {
    const SystemLock lock = ask_system(Descriptor(path, O_RDONLY), F_OFD_GETLK);
    const LockOwner owner = read_owner(path);
    const double silence = seconds_unchanged(path);
    const bool is_at_work = lock == SystemLock::held
                                ? silence < silence_despite_a_lock || is_known_alive(owner, path)
                                : silence < silence_of_the_dead && !is_known_dead(owner, lock);
    if (is_at_work) return owner.describe();
  } catch (const std::runtime_error&) {
    // No lock file, so no run.
  }
  return std::nullopt;
}

}  // namespace figlearn
