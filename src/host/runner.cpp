#include "host/runner.hpp"

#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <thread>
#include <utility>

#include "base/limits.hpp"
#include "base/process/memory.hpp"
#include "base/process/spawn.hpp"
#include "host/supervisor.hpp"

namespace figlearn::host {
namespace {

/// A shell reports its child's death by a signal as 128 more than the signal.
bool tells_of_signal(int status, int signal) {
  return WIFSIGNALED(status) ? WTERMSIG(status) == signal : WEXITSTATUS(status) == 128 + signal;
}

std::string describe_failure(int status, bool has_overflowed, std::uintmax_t most_bytes) {
  std::string overflow = "wrote more than the limit of " + format_bytes(most_bytes);
  if (has_overflowed || (WIFSIGNALED(status) && WTERMSIG(status) == SIGXFSZ)) return overflow;
  if (tells_of_signal(status, SIGXFSZ))
    return fmt::format("ended with status {}, as a shell does whose child {}", WEXITSTATUS(status), overflow);
  if (WIFSIGNALED(status))
    return fmt::format("was ended by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
  return WEXITSTATUS(status) == 0 ? "" : fmt::format("ended with status {}", WEXITSTATUS(status));
}

}  // namespace

void Runner::start_supervisor(bool is_in_foreground) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a command");
  }
  Descriptor ours(ends[0]);
  {
    const Descriptor theirs(ends[1]);
    const std::array<Descriptor, 2> pipes =
        is_in_foreground ? std::array<Descriptor, 2>() : output_.open_pipes();
    supervisor_ =
        process::spawn("/proc/self/exe", {std::string(supervisor_name)}, process::environment_for_commands(1),
                       is_in_foreground ? std::vector{STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO, ends[1]}
                                        : std::vector{-1, pipes[0].get(), pipes[1].get(), ends[1]},
                       is_in_foreground ? process::Group::parents : process::Group::own);
  }
  socket_ = std::move(ours);
  scratch_ = next_message("ready").at(1);
}

void Runner::end_supervisor() {
  if (!socket_) return;
  socket_ = {};
  int status = 0;
  while (waitpid(supervisor_, &status, 0) < 0 && errno == EINTR) continue;
  // These are left only if the supervisor itself was killed.
  if (const pid_t program = std::exchange(program_, 0); program > 0 && status != 0) kill(-program, SIGKILL);
  if (!scratch_.empty()) process::remove_folder(std::exchange(scratch_, {}).parent_path());
}

process::Message Runner::next_message(std::string_view kind) {
  const std::optional<process::Message> message = process::receive_message(socket_.get());
  if (message && message->front() == kind) return *message;
  end_supervisor();
  if (!message) await_preemption([] {});
  throw std::runtime_error(message ? message->back() : "the process that supervises commands was killed");
}

const std::filesystem::path& Runner::make_scratch(const Setting& setting) {
  // An idle supervisor says nothing, so one with something to say has died.
  if (socket_ && process::is_readable(socket_.get(), 0)) end_supervisor();
  if (!socket_) start_supervisor(setting.is_in_foreground);
  std::filesystem::create_directory(scratch_);
  return scratch_;
}

void Runner::start(const std::vector<std::string>& arguments, const Setting& setting,
                   std::uintmax_t most_bytes) {
  const auto program = process::find_program(arguments.front(), setting.folder);
  if (!program) throw std::runtime_error("cannot find " + arguments.front() + " on this node");
  process::Message request{"run",
                           std::to_string(most_bytes),
                           setting.folder,
                           std::to_string(setting.threads),
                           setting.devices ? "CUDA_VISIBLE_DEVICES=" + *setting.devices : "",
                           *program};
  request.insert(request.end(), arguments.begin(), arguments.end());
  process::send_message(socket_.get(), request);
  program_ = std::stoi(next_message("started").at(1));
  most_bytes_ = most_bytes;
}

void Runner::start_trial(const Setting& setting) {
  output_.start_trial(setting.log);
  stopwatch_ = {};
  last_tick_ = Clock::now();
}

bool Runner::await(const Setting& setting, pollfd file) {
  constexpr std::chrono::milliseconds between_ticks(20);
  for (;;) {
    std::array<pollfd, 4> events{
        {file, {socket_.get(), POLLIN, 0}, {output_.pipe(0), POLLIN, 0}, {output_.pipe(1), POLLIN, 0}}};
    poll(events.data(), events.size(), between_ticks.count());
    if (events[2].revents != 0 || events[3].revents != 0) output_.drain();
    stopwatch_.enforce(setting.most_seconds);
    if (events[0].revents != 0 || events[1].revents != 0) return events[0].revents != 0;
    if (Clock::now() - last_tick_ < between_ticks) continue;
    last_tick_ = Clock::now();
    setting.tick();
    if (setting.most_memory != unbounded)
      process::enforce_memory_limit(process::resident_memory(program_, process::Peak::keep).now,
                                    setting.most_memory);
  }
}

Outcome Runner::finish() {
  process::send_message(socket_.get(), {"stop"});
  const process::Message end = next_message("ended");
  program_ = 0;
  output_.drain();
  const int status = std::stoi(end.at(1));
  const auto tells_of = [&](int signal) { return tells_of_signal(status, signal); };
  return {describe_failure(status, end.at(3) == "1", most_bytes_),
          std::ranges::any_of(std::array{SIGTERM, SIGUSR1, SIGINT, SIGKILL}, tells_of),
          parse_number(end.at(2)).value_or(0), parse_number(end.at(4)).value_or(0)};
}

void Runner::clean_up() {
  if (program_ != 0) end_supervisor();
  if (!scratch_.empty()) process::remove_folder(scratch_);
}

void await_preemption(const std::function<void()>& tick) {
  std::this_thread::sleep_for(std::chrono::milliseconds(300));
  tick();
}

}  // namespace figlearn::host
