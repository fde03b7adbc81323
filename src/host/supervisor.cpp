#include "host/supervisor.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>

#include "base/descriptor.hpp"
#include "base/process/channel.hpp"
#include "base/process/spawn.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"

namespace figlearn::host {
namespace {

namespace fs = std::filesystem;

using process::Message;
using process::send_message;

constexpr int owner = STDERR_FILENO + 1;

/// The numbered entries of a folder in /proc.
std::vector<int> numbers_in(const fs::path& folder) {
  std::vector<int> numbers;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    if (const auto number = whole_number(entry->path().filename().string()))
      numbers.push_back(static_cast<int>(*number));
  }
  return numbers;
}

bool is_our_child(pid_t process) {
  siginfo_t ignored{};
  return waitid(P_PID, process, &ignored, WEXITED | WNOHANG | WNOWAIT) == 0;
}

/// Orphans come to the supervisor, even those that left their process group. Ending one orphans its children.
void end_orphans() {
  for (pid_t ended = 0; (ended = waitpid(-1, nullptr, WNOHANG)) >= 0;) {
    if (ended > 0) continue;
    bool ended_any = false;
    for (const pid_t process : numbers_in("/proc")) {
      if (!is_our_child(process) || kill(process, SIGKILL) != 0) continue;
      waitpid(process, nullptr, 0);
      ended_any = true;
    }
    // One that runs as another user cannot be ended.
    if (!ended_any) return;
  }
}

std::uintmax_t bytes_in(const fs::path& folder) {
  constexpr std::uintmax_t bytes_of_an_entry = 4096;
  std::uintmax_t bytes = 0;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code no_size;
    const std::uintmax_t size = entry->is_symlink(no_size) ? 0 : entry->file_size(no_size);
    bytes += bytes_of_an_entry + (no_size ? 0 : size);
  }
  return bytes;
}

class Supervisor {
 public:
  Supervisor() {
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_NAME, "supervisor");
    // Among them are the launcher's pipes, which it would wait for.
    for (const int inherited : numbers_in("/proc/self/fd")) {
      if (inherited > owner) close(inherited);
    }
    fcntl(owner, F_SETFD, FD_CLOEXEC);
    // A scheduler signals every process of a job. What to do then is for the owner to say.
    sigset_t signals;
    sigfillset(&signals);
    sigprocmask(SIG_BLOCK, &signals, nullptr);
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    child_signals_ = Descriptor(signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK));
    set_limit(RLIMIT_CORE, 0);

    std::string name = fs::absolute(temporary_folder()) / "figlearn-command-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) {
      throw std::runtime_error("cannot write in " + temporary_folder().string() + ": " +
                               std::strerror(errno) + "; set TMPDIR");
    }
    home_ = name;
    setenv("TMPDIR", (home_ / "scratch").c_str(), 1);
    unsetenv("PWD");
    // Else the order of a set of texts, and so a result, may differ from run to run.
    setenv("PYTHONHASHSEED", "0", 0);
  }
  ~Supervisor() { process::remove_folder(home_); }

  void serve() {
    send_message(owner, {"ready", home_ / "scratch"});
    while (const auto request = process::receive_message(owner)) {
      // A "stop" may have crossed the command's own end.
      if (request->front() != "run") continue;
      try {
        run(std::stoull(request->at(1)), request->at(2), environment_for(request->at(3), request->at(4)),
            request->at(5), {request->begin() + 6, request->end()});
      } catch (const std::exception& error) {
        send_message(owner, {"failed", error.what()});
      }
    }
  }

 private:
  /// The commands inherit it.
  static void set_limit(decltype(RLIMIT_CORE) resource, rlim_t value) {
    rlimit limit{};
    getrlimit(resource, &limit);
    limit.rlim_cur = std::min(value, limit.rlim_max);
    setrlimit(resource, &limit);
  }

  static Message environment_for(const std::string& threads, const std::string& variable) {
    Message environment = process::environment_for_commands(std::stoul(threads));
    if (variable.empty()) return environment;
    const std::string name = variable.substr(0, variable.find('=') + 1);
    std::erase_if(environment, [&](const std::string& entry) { return entry.starts_with(name); });
    environment.push_back(variable);
    return environment;
  }

  void run(std::uintmax_t most_bytes, const fs::path& folder, const Message& environment,
           const fs::path& program, const Message& arguments) {
    set_limit(RLIMIT_FSIZE, most_bytes);
    fs::current_path(folder);
    const Clock::time_point start = Clock::now();
    const pid_t command =
        process::spawn(program, arguments, environment, {},
                       getpgrp() == getpid() ? process::Group::own : process::Group::parents);
    send_message(owner, {"started", std::to_string(command)});
    const bool has_overflowed = !watch(command, most_bytes);
    const double seconds = seconds_since(start);

    // The command is not reaped yet, so its id is still its own.
    kill(-command, SIGKILL);
    kill(command, SIGKILL);
    int status = 0;
    rusage usage{};
    wait4(command, &status, 0, &usage);
    end_orphans();
    send_message(owner, {"ended", std::to_string(status), std::to_string(seconds), has_overflowed ? "1" : "0",
                         std::to_string(1024 * usage.ru_maxrss)});
  }

  /// Until the command ends, or the owner speaks or dies. False if the scratch folder outgrew the limit
  /// first.
  bool watch(pid_t command, std::uintmax_t most_bytes) const {
    constexpr int milliseconds_between_measures = 200;
    for (Clock::time_point measured = Clock::now();;) {
      std::array<pollfd, 2> events{{{owner, POLLIN, 0}, {child_signals_.get(), POLLIN, 0}}};
      poll(events.data(), events.size(), milliseconds_between_measures);
      if (events[0].revents != 0) return true;
      if (events[1].revents != 0 && has_ended(command)) return true;
      if (1000 * seconds_since(measured) < milliseconds_between_measures) continue;
      if (bytes_in(home_) > most_bytes) return false;
      measured = Clock::now();
    }
  }

  /// It reaps the orphans that have ended on the way.
  bool has_ended(pid_t command) const {
    for (signalfd_siginfo signal{}; ::read(child_signals_.get(), &signal, sizeof signal) > 0;) continue;
    for (;;) {
      siginfo_t ended{};
      if (waitid(P_ALL, 0, &ended, WEXITED | WNOHANG | WNOWAIT) != 0 || ended.si_pid == 0) return false;
      if (ended.si_pid == command) return true;
      waitpid(ended.si_pid, nullptr, 0);
    }
  }

  Descriptor child_signals_;
  fs::path home_;
};

}  // namespace

int supervise() {
  try {
    Supervisor().serve();
    return 0;
  } catch (const std::exception& error) {
    send_message(owner, {"failed", error.what()});
    return 1;
  }
}

}  // namespace figlearn::host
