#include "base/process/runner.hpp"

#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>
#include <utility>

#include "base/limits.hpp"
#include "base/parameters.hpp"
#include "base/process/spawn.hpp"
#include "base/process/supervisor.hpp"

namespace figlearn::process {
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

void Runner::start_supervisor() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a command");
  }
  Descriptor ours(ends[0]);
  {
    const Descriptor theirs(ends[1]);
    supervisor_ = spawn("/proc/self/exe", {std::string(supervisor_name)}, environment_for_commands(),
                        {theirs.get(), -1, -1});
  }
  socket_ = std::move(ours);
  scratch_ = next_message("ready").at(1);
}

void Runner::end_supervisor() {
  if (!socket_) return;
  socket_ = {};
  while (waitpid(supervisor_, nullptr, 0) < 0 && errno == EINTR) continue;
  // These are left only if the supervisor itself was killed.
  if (command_ > 0) kill(-std::exchange(command_, 0), SIGKILL);
  if (!scratch_.empty()) remove_folder(std::exchange(scratch_, {}).parent_path());
}

Message Runner::next_message(std::string_view kind) {
  const std::optional<Message> message = receive_message(socket_.get());
  if (message && message->front() == kind) return *message;
  end_supervisor();
  throw std::runtime_error(message ? message->back() : "the process that supervises commands was killed");
}

const std::filesystem::path& Runner::make_scratch() {
  errors_.clear();
  // An idle supervisor says nothing, so one with something to say has died.
  if (socket_ && is_readable(socket_.get(), 0)) end_supervisor();
  if (!socket_) start_supervisor();
  remove_scratch();
  std::filesystem::create_directory(scratch_);
  return scratch_;
}

void Runner::remove_scratch() const {
  if (!scratch_.empty()) remove_folder(scratch_);
}

Outcome Runner::run(const std::vector<std::string>& arguments, const std::filesystem::path& folder,
                    std::uintmax_t most_bytes, const std::function<void()>& tick) {
  constexpr int milliseconds_between_ticks = 20;
  const auto program = find_program(arguments.front(), folder);
  if (!program) throw std::runtime_error("cannot find " + arguments.front() + " on this node");
  Message request{"run", std::to_string(most_bytes), folder, *program};
  request.insert(request.end(), arguments.begin(), arguments.end());
  send_message(socket_.get(), request);
  command_ = std::stoi(next_message("started").at(1));

  std::exception_ptr interruption;
  try {
    while (!is_readable(socket_.get(), milliseconds_between_ticks)) tick();
  } catch (...) {
    interruption = std::current_exception();
    send_message(socket_.get(), {"stop"});
  }
  const Message end = next_message("ended");
  command_ = 0;
  errors_ = end.at(4);
  if (interruption) std::rethrow_exception(interruption);

  const int status = std::stoi(end.at(1));
  return {
      describe_failure(status, end.at(3) == "1", most_bytes),
      tells_of_signal(status, SIGTERM) || tells_of_signal(status, SIGUSR1) || tells_of_signal(status, SIGINT),
      parse_number(end.at(2)).value_or(0)};
}

}  // namespace figlearn::process
