#include "sweep/stop_signals.hpp"

#include <atomic>
#include <csignal>

#include "base/stopwatch.hpp"

namespace figlearn {
namespace {

std::atomic<int> first_stop_signal = 0;

void note_stop_signal(int signal) {
  int none = 0;
  first_stop_signal.compare_exchange_strong(none, signal);
}

}  // namespace

void catch_stop_signals() {
  notice_suspensions();
  for (const int signal : {SIGTERM, SIGUSR1, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = note_stop_signal;
    action.sa_flags = SA_RESTART | (signal == SIGINT ? static_cast<int>(SA_RESETHAND) : 0);
    sigaction(signal, &action, nullptr);
  }
}

int stop_signal() {
  return first_stop_signal.load(std::memory_order_relaxed);
}

std::string signal_name(int signal) {
  return signal == SIGTERM ? "SIGTERM" : signal == SIGINT ? "SIGINT" : "SIGUSR1";
}

}  // namespace figlearn
