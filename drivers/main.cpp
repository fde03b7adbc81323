#include <sys/prctl.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <iostream>

#include "base/launcher.hpp"
#include "command_line.hpp"
#include "host/supervisor.hpp"
#include "linalg/runtime.hpp"
#include "python/helper/serve.hpp"
#include "startup.hpp"
#include "sweep/isolation.hpp"
#include "sweep/stop_signals.hpp"

namespace figlearn {
namespace {

ExitStatus run_isolated(const char* threads) {
  catch_stop_signals();
  start_process(Runtime::solvers);
  use_threads(std::stoul(threads));
  serve_trials();
  return ExitStatus::done;
}

/// The argv[0] under which the Python package runs a command.
constexpr std::string_view alone_name = "figlearn-alone";

/// The caller may itself be one of a launcher's tasks. If it is killed, a sweep saves and stops.
void serve_one_caller() {
  ignore_launcher();
  std::signal(SIGPIPE, SIG_IGN);
  prctl(PR_SET_PDEATHSIG, SIGUSR1);
}

bool joins_ranks(int argc, char** argv) {
  const std::vector<std::string_view> words(argv, argv + argc);
  return argc > 1 && (words[1] == "run" || std::ranges::count(words, "--distributed") > 0);
}

ExitStatus run_program(int argc, char** argv) {
  if (argc == 1 && argv[0] == python::helper_name) {
    start_process(Runtime::none);
    python::serve_calls();
  }
  if (argc > 1 && argv[0] == alone_name) serve_one_caller();
  if (argc == 2 && argv[0] == isolated_name) return run_isolated(argv[1]);
  std::unique_ptr<Command> command;
  try {
    command = parse_command_line(argc, argv);
  } catch (const InputError& error) {
    const bool is_a_rank = joins_ranks(argc, argv) && has_fellow_ranks();
    if (!is_a_rank || is_first_rank()) say(std::string("figlearn: ") + error.what());
    // A launcher kills every rank once one has ended; starting MPI makes all wait for the message.
    if (is_a_rank) start_rank(1);
    return ExitStatus::bad_input;
  }
  start_process(command ? command->runtime() : Runtime::none);
  const ExitStatus status = command ? command->run() : ExitStatus::done;
  if (!std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw std::runtime_error("cannot write to the standard output");
  }
  return status;
}

}  // namespace
}  // namespace figlearn

int main(int argc, char** argv) {
  if (argc == 1 && argv[0] == figlearn::host::supervisor_name) return figlearn::host::supervise();
  return static_cast<int>(figlearn::report_faults([&] { return figlearn::run_program(argc, argv); }));
}
