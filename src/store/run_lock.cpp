#include "store/run_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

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

bool heart_beats(const std::filesystem::path& path, const LockOwner& first_seen) {
  for (const Clock::time_point start = Clock::now(); seconds_since(start) < silence_of_the_dead;) {
    std::this_thread::sleep_for(100ms);
    if (const LockOwner now = read_owner(path); now != first_seen) return now.process != 0;
  }
  return false;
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
    if (lock == SystemLock::held || (!is_known_dead(owner, lock) && heart_beats(path_, owner))) {
      throw InputError(fmt::format("{}: is in use by another run ({}); wait for it, or choose another output",
                                   results.string(), owner.describe()));
    }
    // The last owner removes the file, perhaps after it was opened here.
    if (is_file_at(file_, path_)) break;
  }
  beat();
  heartbeat_.emplace(beat_interval, [this] { beat(); });
}

RunLock::~RunLock() {
  heartbeat_.reset();
  if (is_file_at(file_, path_)) unlink(path_.c_str());
}

void RunLock::beat() {
  const std::string line = fmt::format("{} {} {}\n", this_host(), getpid(), ++beats_);
  // A missed beat does no harm, and a full disk is for the journal to report.
  if (pwrite(file_.get(), line.data(), line.size(), 0) > 0) fdatasync(file_.get());
}

std::optional<std::string> running_owner(const std::filesystem::path& results) {
  const std::filesystem::path path = companion_path(results, ".lock");
  try {
    const SystemLock lock = ask_system(Descriptor(path, O_RDONLY), F_OFD_GETLK);
    const LockOwner owner = read_owner(path);
    const std::chrono::duration<double> silence =
        std::chrono::file_clock::now() - std::filesystem::last_write_time(path);
    const bool beat_lately = !is_known_dead(owner, lock) && silence.count() < silence_of_the_dead;
    if (lock == SystemLock::held || beat_lately) return owner.describe();
  } catch (const std::runtime_error&) {
    // No lock file, so no run.
  }
  return std::nullopt;
}

}  // namespace figlearn
