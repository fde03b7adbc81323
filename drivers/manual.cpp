#include <fmt/format.h>

#include <sstream>

#include "base/suggest.hpp"
#include "base/version.hpp"
#include "command.hpp"

namespace figlearn {
namespace {

constexpr const char* manual_opening = R"(.SH NAME
figlearn \- learn a graph and a filter from signals
.SH SYNOPSIS
.B figlearn
.I COMMAND
.RI [ ARGUMENT ...]
.br
.B figlearn
.RI [ COMMAND ]
.B \-\-help
.br
.B figlearn \-\-version
.SH DESCRIPTION
.B figlearn
finds the graph behind a table of signals and fills the table's gaps with it.
It also runs sweeps that compare graph-learning methods, alone or under
.BR mpirun (1)
or
.BR srun (1).
Results go to the standard output; progress and messages go to the standard error.
.SH COMMANDS
)";

constexpr const char* manual_closing = R"(.SH EXIT STATUS
.TP
.B 0
Done.
.TP
.B 1
A failure, or some trials failed.
.TP
.B 2
Wrong usage or bad input.
.TP
.B 75
Stopped by a signal or a time limit. The same command goes on from there.
.SH FILES
Under the prefix that the program is installed in:
.TP
.I share/doc/figlearn/
The manual.
.TP
.I share/figlearn/jobs/
Example specs and SLURM scripts.
)";

/// Text that roff prints as it stands.
std::string roff(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    const bool starts_line = escaped.empty() || escaped.back() == '\n';
    if (letter == '.' && starts_line) escaped += "\\&";
    switch (letter) {
      case '\\':
        escaped += "\\e";
        break;
      case '-':
        escaped += "\\-";
        break;
      case '\'':
        escaped += "\\(aq";
        break;
      case '`':
        escaped += "\\(ga";
        break;
      default:
        escaped += letter;
    }
  }
  return escaped;
}

std::string roff_usage(const Argument& argument) {
  if (argument.is_positional()) {
    const bool repeats = std::visit(
        [](auto* target) {
          return requires {
            target->front().begin();
          };
        },
        argument.target);
    return fmt::format("\\fI{}\\fR{}", roff(argument.names), repeats ? "..." : "");
  }
  std::string usage;
  std::istringstream names(argument.names);
  for (std::string name; std::getline(names, name, ',');) {
    usage += fmt::format("{}\\fB{}\\fR", usage.empty() ? "" : "|", roff(name));
  }
  if (std::holds_alternative<bool*>(argument.target)) return usage;
  std::string value = argument.value_name.empty() ? join(argument.choices, "|") : argument.value_name;
  return fmt::format("{} \\fI{}\\fR", usage, roff(value.empty() ? "VALUE" : value));
}

void print_manual_section(const CommandEntry& entry) {
  Arguments arguments;
  const auto command = entry.make();
  command->declare(arguments);

  std::string synopsis;
  bool has_options = false;
  for (const Argument& argument : arguments.list) {
    if (argument.is_required) {
      synopsis += " " + roff_usage(argument);
    } else if (argument.is_positional()) {
      synopsis += " [" + roff_usage(argument) + "]";
    } else {
      has_options = true;
    }
  }
  fmt::print(".SS {0}\n\\fBfiglearn {0}\\fR{1}{2}\n.PP\n{3}.\n", entry.name, synopsis,
             has_options ? " [\\fIOPTION\\fR...]" : "", roff(entry.summary));
  for (const Argument& argument : arguments.list) {
    fmt::print(".TP\n{}\n{}\n", roff_usage(argument), roff(argument.help));
  }
  // A footer is laid out for a terminal: its lines are kept, and wrap where the page is narrower.
  std::istringstream footer(arguments.footer);
  const char* separator = ".PP";
  for (std::string line; std::getline(footer, line); separator = ".br") {
    fmt::print("{}\n{}\n", separator, roff(line));
  }
}

class ManualCommand final : public Command {
 public:
  void declare(Arguments& arguments) override { arguments.footer = "Example: figlearn manual | man -l -"; }

  ExitStatus run() override {
    fmt::print(".\\\" -*- coding: utf-8 -*-\n.TH FIGLEARN 1 \"\" \"figlearn {}\"\n.nh\n.ad l\n{}",
               program_version(), manual_opening);
    for (const CommandEntry& entry : commands()) print_manual_section(entry);
    fmt::print("{}", manual_closing);
    return ExitStatus::done;
  }
};

const Registration<ManualCommand> manual_registration(900, "manual", "Print the man page");

}  // namespace
}  // namespace figlearn
