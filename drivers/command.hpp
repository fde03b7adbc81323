#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "base/errors.hpp"

namespace figlearn {

/// What `start_process` has to start for a command.
enum class Runtime {
  none,
  /// PETSc and SLEPc, and MPI for their sake. The process stays alone, whatever launched it.
  solvers,
  /// The same among the launcher's ranks, which SIGTERM, SIGUSR1 and SIGINT only ask to stop.
  ranks
};

/// Ends a command that a signal asked to stop, with status 75. The message says how to go on.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A subcommand. It reports a fault by throwing; InputError gives status 2.
class Command {
 public:
  virtual ~Command() = default;
  virtual void declare(Arguments& arguments) = 0;
  /// Asked after the parsing. It may throw, to refuse before anything starts.
  virtual Runtime runtime() const { return Runtime::none; }
  virtual ExitStatus run() = 0;
};

/// Prints a line on the standard error.
void say(const std::string& line);

/// Does the work, and turns what it throws into one message and a status.
ExitStatus report_faults(const std::function<ExitStatus()>& work);

struct CommandEntry {
  /// Its place in the help.
  int position;
  const char* name;
  const char* summary;
  std::unique_ptr<Command> (*make)();
};

/// In the order of their positions.
const std::vector<CommandEntry>& commands();
void register_command(const CommandEntry& entry);

/// Each command's file ends with one of these, which adds it to the program.
template <typename Type>
struct Registration {
  Registration(int position, const char* name, const char* summary) {
    register_command(
        {position, name, summary, []() -> std::unique_ptr<Command> { return std::make_unique<Type>(); }});
  }
};

}  // namespace figlearn
