#include <fmt/format.h>

#include <algorithm>

#include "base/catalogue.hpp"
#include "base/suggest.hpp"
#include "command.hpp"

namespace figlearn {
namespace {

// Bash splits "--flag=value" into three words. With no word to offer, `-o default` offers file names.
constexpr const char* completion_opening = R"(# Completion of figlearn for Bash, from `figlearn completion`.
_figlearn() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} flags='' values='' start=''
  [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
  [[ $word == = ]] && word=''
  case $((COMP_CWORD > 1))${COMP_WORDS[1]} in
)";

constexpr const char* completion_closing = R"(  esac
  [[ $word == -* ]] && values="$flags --help"
  [[ $word == *,* ]] && start=${word%,*},
  mapfile -t COMPREPLY < <(compgen -P "$start" -W "$values" -- "${word##*,}")
}
complete -o default -F _figlearn figlearn
)";

std::string with_commas_as(char separator, std::string names) {
  std::replace(names.begin(), names.end(), ',', separator);
  return names;
}

void print_completion_case(const CommandEntry& entry) {
  Arguments arguments;
  const auto command = entry.make();
  command->declare(arguments);

  std::vector<std::string> flags;
  fmt::print("    1{})\n", entry.name);
  for (const Argument& argument : arguments.list) {
    if (argument.is_positional()) continue;
    flags.push_back(with_commas_as(' ', argument.names));
    if (argument.choices.empty()) continue;
    fmt::print("      [[ $previous == @({}) ]] && values='{}'\n", with_commas_as('|', argument.names),
               join(argument.choices, " "));
  }
  fmt::print("      flags='{}' ;;\n", join(flags, " "));
}

class CompletionCommand final : public Command {
 public:
  void declare(Arguments& arguments) override { arguments.footer = "Example: source <(figlearn completion)"; }

  ExitStatus run() override {
    fmt::print("{}    0*) flags=--version values='{}' ;;\n", completion_opening,
               join(names_of(commands()), " "));
    for (const CommandEntry& entry : commands()) print_completion_case(entry);
    fmt::print("{}", completion_closing);
    return ExitStatus::done;
  }
};

const Registration<CompletionCommand> completion_registration(910, "completion",
                                                              "Print the script of tab completion for Bash");

}  // namespace
}  // namespace figlearn
