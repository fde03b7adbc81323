#include "serve.hpp"

#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <thread>

#include "base/errors.hpp"
#include "base/hdf5_handle.hpp"
#include "functions.hpp"
#include "linalg/runtime.hpp"

namespace figlearn::python {
namespace {

[[noreturn]] void end_with_caller() {
  pollfd closing{STDIN_FILENO, POLLRDHUP, 0};
  while (poll(&closing, 1, -1) <= 0) continue;
  std::_Exit(0);
}

/// A fault is answered with the name of Python's exception for it.
void serve(Exchange& exchange) {
  static const std::map<std::string, Json (*)(Exchange&)> functions{
      {"learn", learn_model},        {"load", load_model},
      {"save", save_model},          {"impute", impute_table},
      {"read_results", read_trials}, {"save_edges", save_model_edges},
      {"score", score_matrices},     {"simulate", draw_trial},
      {"table", tabulate_trials},    {"strengths", strengths_of_groups},
      {"compare", compare_tables},   {"score_pairs", score_listed_pairs}};
  try {
    std::filesystem::current_path(exchange.bytes(exchange.call().at("folder")));
    exchange.answer("result", functions.at(exchange.call().at("function"))(exchange));
  } catch (const InputError& error) {
    exchange.answer("ValueError", error.what());
  } catch (const std::invalid_argument& error) {
    exchange.answer("ValueError", error.what());
  } catch (const std::bad_alloc&) {
    exchange.answer("MemoryError", "out of memory");
  } catch (const std::exception& error) {
    exchange.answer("RuntimeError", error.what());
  }
  // An idle helper must not keep a file system busy.
  std::filesystem::current_path("/");
}

}  // namespace

void serve_calls() {
  // The terminal and SLURM send these to every process. What they mean is for the caller to decide.
  for (const int ignored : {SIGINT, SIGUSR1, SIGUSR2}) std::signal(ignored, SIG_IGN);
  std::thread(end_with_caller).detach();
  return_large_blocks();
  hdf5::start_library();
  while (std::optional<Exchange> exchange = Exchange::receive(STDIN_FILENO)) serve(*exchange);
  std::_Exit(0);
}

}  // namespace figlearn::python
