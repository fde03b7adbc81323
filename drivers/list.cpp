#include <fmt/format.h>

#include "base/catalogue.hpp"
#include "command.hpp"
#include "source/simulation.hpp"
#include "source/source.hpp"
#include "sweep/spec_methods.hpp"
#include "sweep/spec_scores.hpp"

namespace figlearn {
namespace {

struct Listed {
  std::string name;
  std::string help;
  std::vector<Option> options;
  std::string heading;
};

std::vector<Listed> everything_listed() {
  std::vector<Listed> all;
  const auto add = [&](const auto& entries, const std::string& heading) {
    for (const auto& entry : entries) all.push_back({entry.name, entry.help, entry.options, heading});
  };
  for (const Source& source : sources()) {
    if (source.signals != Signals::recorded)
      all.push_back({source.name, source.help, source.options, "[[graph]] model"});
  }
  add(filter_kinds(), "[[filter]] kind");
  add(methods_of_a_spec({}), "[[method]] name");
  for (const Source& source : sources()) {
    if (source.signals == Signals::recorded)
      all.push_back({source.name, source.help, source.options, "other tables"});
  }
  all.push_back({"signals", "settings of the simulations, which may also stand at the top level",
                 signal_options(), "other tables"});
  all.push_back({"score", "a score of your own, in Python or R; every further key is an option for it",
                 score_options(), "other tables"});
  return all;
}

std::string default_in_toml(const Option& option) {
  if (!option.fallback) return "...";
  if (option.type == Option::Type::flag) return std::get<double>(*option.fallback) != 0 ? "true" : "false";
  if (option.type == Option::Type::word) return '"' + to_text(*option.fallback) + '"';
  if (option.type != Option::Type::numbers) return to_text(*option.fallback);
  std::vector<std::string> numbers;
  for (const double number : std::get<std::vector<double>>(*option.fallback))
    numbers.push_back(to_text(number));
  return "[" + join(numbers) + "]";
}

/// As a table that can be pasted into a spec.
void print_options(const Listed& entry) {
  const std::size_t space = entry.heading.find(' ');
  if (entry.heading.starts_with('[')) {
    fmt::print("{}\n{:<30} # {}\n", entry.heading.substr(0, space),
               fmt::format("{} = \"{}\"", entry.heading.substr(space + 1), entry.name), entry.help);
  } else {
    fmt::print("{:<30} # {}\n", "[[" + entry.name + "]]", entry.help);
  }
  for (const Option& option : entry.options) {
    const std::string words = option.words.empty() ? "" : " (" + join(option.words) + ")";
    fmt::print("{:<30} # {}{}\n",
               (option.is_optional ? "# " : "") + option.name + " = " + default_in_toml(option), option.help,
               words);
  }
}

class ListCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("NAME", name_, "A graph model, filter or method, to show its options and their defaults");
  }

  ExitStatus run() override {
    const std::vector<Listed> all = everything_listed();
    if (!name_.empty()) {
      find_named(all, name_, "graph model, filter or method");
      // A function may be a generator or a method.
      for (const Listed& entry : all) {
        if (entry.name == name_) print_options(entry);
      }
      return ExitStatus::done;
    }
    std::string heading;
    for (const Listed& entry : all) {
      if (entry.heading != heading) fmt::print("{}{}\n", heading.empty() ? "" : "\n", entry.heading);
      heading = entry.heading;
      fmt::print("  {:<22} {}\n", entry.name, entry.help);
    }
    return ExitStatus::done;
  }

 private:
  std::string name_;
};

const Registration<ListCommand> list_registration(
    65, "list", "List the graph models, filters and methods, or one's options");

}  // namespace
}  // namespace figlearn
