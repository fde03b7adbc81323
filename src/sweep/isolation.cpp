#include "sweep/isolation.hpp"

#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "base/process/channel.hpp"
#include "base/process/spawn.hpp"
#include "host/runner.hpp"
#include "linalg/runtime.hpp"
#include "sweep/death_log.hpp"
#include "sweep/run_trial.hpp"
#include "sweep/serialization.hpp"
#include "sweep/spec_methods.hpp"

namespace figlearn {
namespace {

std::string describe_death(int status) {
  if (!WIFSIGNALED(status)) return fmt::format("{}, with status {}", death_error, WEXITSTATUS(status));
  return fmt::format("{}, by signal {} ({}){}", death_error, WTERMSIG(status), strsignal(WTERMSIG(status)),
                     WTERMSIG(status) == SIGKILL ? ", perhaps for lack of memory" : "");
}

}  // namespace

bool IsolatedRunner::prepare(Monitor& monitor) {
  // An idle copy says nothing, so one with something to say has died.
  if (socket_ && !process::is_readable(socket_.get(), 0)) return true;
  end_child();
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) return false;
  Descriptor ours(ends[0]);
  try {
    const Descriptor theirs(ends[1]);
    std::vector<std::string> environment;
    for (char** entry = environ; *entry != nullptr; ++entry) environment.emplace_back(*entry);
    child_ = process::spawn("/proc/self/exe", {std::string(isolated_name), std::to_string(thread_count())},
                            environment, {theirs.get(), -1, STDERR_FILENO});
  } catch (const std::system_error&) {
    return false;
  }
  socket_ = std::move(ours);
  return await_answer(monitor).has_value();
}

std::optional<std::string> IsolatedRunner::await_answer(Monitor& monitor) {
  constexpr int milliseconds_between_steps = 20;
  try {
    while (!process::is_readable(socket_.get(), milliseconds_between_steps)) monitor.step(0);
  } catch (...) {
    end_child();
    throw;
  }
  return process::receive_bytes(socket_.get());
}

int IsolatedRunner::end_child() {
  if (!socket_) return 0;
  kill(child_, SIGKILL);
  int status = 0;
  while (waitpid(child_, &status, 0) < 0 && errno == EINTR) continue;
  socket_ = {};
  has_plan_ = false;
  held_contents_.reset();
  return status;
}

std::optional<Record> IsolatedRunner::run(const Plan& plan, const std::shared_ptr<const Contents>& contents,
                                          const Trial& trial, const Order& batch, Monitor& monitor) {
  int status = 0;
  for (int lives = batch.lives; lives > 0; --lives) {
    if (!prepare(monitor)) return std::nullopt;
    Order order{
        Order::Kind::work, {trial}, std::exchange(has_plan_, true) ? std::nullopt : std::optional(plan)};
    order.devices = batch.devices;
    if (contents != held_contents_) order.contents = held_contents_ = contents;
    process::send_bytes(socket_.get(), packed(order));
    if (auto answer = await_answer(monitor)) return unpacked<Record>(std::move(*answer));
    status = end_child();
    host::await_preemption([&] { monitor.step(0); });
  }
  return failed_record(trial, describe_death(status));
}

void serve_trials() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  Plan plan;
  std::vector<Method> methods;
  std::shared_ptr<const Contents> contents;
  const std::size_t threads = thread_count();
  Monitor silent;
  process::send_bytes(STDIN_FILENO, "ready");
  while (auto message = process::receive_bytes(STDIN_FILENO)) {
    auto order = unpacked<Order>(std::move(*message));
    if (order.plan) plan = std::move(*order.plan);
    if (order.plan) methods = methods_of_a_spec(plan.folder);
    if (order.contents) contents = std::move(order.contents);
    process::send_bytes(STDIN_FILENO,
                        packed(run_trial({plan, methods, contents.get(), threads, order.devices},
                                         order.trials.front(), silent)));
  }
}

}  // namespace figlearn
