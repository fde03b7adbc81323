#include <cstdio>
#include <iostream>

#include "base/process/supervisor.hpp"
#include "command_line.hpp"
#include "linalg/runtime.hpp"
#include "startup.hpp"

namespace figlearn {
namespace {

ExitStatus run_program(int argc, char** argv) {
  std::unique_ptr<Command> command;
  try {
    command = parse_command_line(argc, argv);
  } catch (const InputError& error) {
    if (is_first_rank()) say(std::string("figlearn: ") + error.what());
    // A launcher kills every rank once one has ended; starting MPI makes all wait for the message.
    if (has_launcher()) start_process(Runtime::solvers);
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
  if (argc == 1 && argv[0] == figlearn::process::supervisor_name) return figlearn::process::supervise();
  return static_cast<int>(figlearn::report_faults([&] { return figlearn::run_program(argc, argv); }));
}
