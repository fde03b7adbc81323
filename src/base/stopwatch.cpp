#include "base/stopwatch.hpp"

#include <fmt/format.h>

#include <atomic>
#include <csignal>
#include <thread>
#include <utility>

namespace figlearn {
namespace {

std::atomic<unsigned> times_resumed = 0;

}  // namespace

void notice_suspensions() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { ++times_resumed; };
  action.sa_flags = SA_RESTART;
  sigaction(SIGCONT, &action, nullptr);
}

Stopwatch::Stopwatch() : resumptions_(times_resumed) {}

double Stopwatch::seconds() {
  return seconds_at(Clock::now());
}

double Stopwatch::seconds_at(Clock::time_point now) {
  if (const unsigned count = times_resumed; std::exchange(resumptions_, count) != count)
    start_ += now - last_reading_;
  last_reading_ = now;
  return std::chrono::duration<double>(now - start_).count();
}

void Stopwatch::enforce(double limit) {
  const Clock::time_point now = Clock::now();
  // The signal may go to another thread, which wakes a moment after this one.
  if (now - start_ > std::chrono::duration<double>(limit) &&
      now - last_reading_ > std::chrono::milliseconds(200))
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  if (seconds_at(now) > limit) throw std::runtime_error(fmt::format("passed its time limit of {} s", limit));
}

}  // namespace figlearn
