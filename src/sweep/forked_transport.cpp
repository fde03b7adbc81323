#include <fmt/format.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <thread>

#include "base/descriptor.hpp"
#include "base/limits.hpp"
#include "base/process/channel.hpp"
#include "base/progress.hpp"
#include "sweep/transport.hpp"

namespace figlearn {
namespace {

/// The master is the process that the user started, so signals, the terminal and the status need no relay.
/// It has a socket to each of its children.
class ForkedTransport : public Transport {
 public:
  explicit ForkedTransport(std::size_t count)
      : hosts_(count, {"this machine", node_memory_limit(), visible_devices()}) {}
  /// Dismissed workers get a moment to clean up, but one that is stuck does not hold up the master.
  ~ForkedTransport() override {
    constexpr double patience_seconds = 5;
    sockets_.clear();
    for (const auto start = Clock::now(); !children_.empty() && seconds_since(start) < patience_seconds;) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      std::erase_if(children_, [](pid_t child) { return waitpid(child, nullptr, WNOHANG) == child; });
    }
    end_children();
  }
  ForkedTransport(const ForkedTransport&) = delete;
  ForkedTransport& operator=(const ForkedTransport&) = delete;

  void fork_all() {
    // An ignored SIGCHLD is inherited, and would free a dead rank's number for another process.
    std::signal(SIGCHLD, SIG_DFL);
    std::fflush(nullptr);
    for (int rank = 1; rank < size() && rank_ == 0; ++rank) fork_rank(rank);
  }

  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(hosts_.size()); }
  const std::vector<Host>& hosts() const override { return hosts_; }
  bool allows_two_threads() const override { return true; }

  /// Only an idle worker is sent more than a socket holds, so the two sides never wait for each other. A
  /// death shows at the next `receive`.
  void send(int rank, std::string message) override {
    process::send_bytes(sockets_[rank_ == 0 ? rank - 1 : 0].get(), message);
  }

  bool is_sending() override { return false; }

  std::optional<std::string> receive() override {
    if (poll(watched_.data(), watched_.size(), 0) <= 0) return std::nullopt;
    // In turns, so that no rank can keep the others from being heard.
    do {
      last_heard_ = (last_heard_ + 1) % watched_.size();
    } while (watched_[last_heard_].revents == 0);
    if (auto message = process::receive_bytes(watched_[last_heard_].fd)) return message;
    abort(rank_ == 0 ? explain_end_of(last_heard_) : ExitStatus::can_continue);
  }

  [[noreturn]] void abort(ExitStatus status) override {
    end_children();
    std::fflush(nullptr);
    std::_Exit(static_cast<int>(status));
  }

 private:
  void fork_rank(int rank) {
    const auto fail = [&] {
      throw std::runtime_error(
          fmt::format("cannot start more than {} of {} ranks: {}", rank, size(), std::strerror(errno)));
    };
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) fail();
    Descriptor masters(ends[0]);
    Descriptor workers(ends[1]);
    const pid_t child = fork();
    if (child < 0) fail();
    if (child > 0) {
      children_.push_back(child);
    } else {
      // If the master has died before this, the socket says so.
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      rank_ = rank;
      children_.clear();
      sockets_.clear();
      watched_.clear();
    }
    sockets_.push_back(std::move(child > 0 ? masters : workers));
    watched_.push_back({sockets_.back().get(), POLLIN, 0});
  }

  static int await(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return status;
  }

  /// The run's status. A rank that left by itself has told its fault, which another run would meet again.
  ExitStatus explain_end_of(std::size_t child) {
    const int status = await(std::exchange(children_[child], 0));
    if (!WIFSIGNALED(status)) return ExitStatus::failure;
    const std::string message = fmt::format(
        "figlearn: rank {} was ended by signal {} ({}), so the run ends. The finished trials are saved; run "
        "the same command to go on.\n",
        child + 1, WTERMSIG(status), strsignal(WTERMSIG(status)));
    std::fputs(message.c_str(), stderr);
    return ExitStatus::can_continue;
  }

  void end_children() {
    std::erase(children_, 0);
    for (const pid_t child : children_) kill(child, SIGKILL);
    for (const pid_t child : std::exchange(children_, {})) await(child);
  }

  int rank_ = 0;
  std::vector<Host> hosts_;
  std::vector<pid_t> children_;
  std::vector<Descriptor> sockets_;
  std::vector<pollfd> watched_;
  std::size_t last_heard_ = 0;
};

}  // namespace

std::unique_ptr<Transport> fork_ranks(std::size_t count) {
  auto transport = std::make_unique<ForkedTransport>(count);
  transport->fork_all();
  return transport;
}

}  // namespace figlearn
