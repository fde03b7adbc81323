#include "command_line.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <cmath>

#include "base/catalogue.hpp"
#include "base/parameters.hpp"
#include "version.hpp"

namespace figlearn {
namespace {

// The conversions are our own: CLI11's read "-1" as a huge count and "010" as eight.

void assign(std::size_t& target, const std::string& text) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), target);
  if (error != std::errc() || end != text.data() + text.size()) {
    throw InputError(fmt::format("must be a whole number, 0 or more, not \"{}\"", text));
  }
}

void assign(double& target, const std::string& text) {
  const auto number = parse_number(text);
  if (!number || !std::isfinite(*number)) throw InputError(fmt::format("must be a number, not \"{}\"", text));
  target = *number;
}

void assign(std::optional<double>& target, const std::string& text) {
  assign(target.emplace(), text);
}

void assign(std::string& target, const std::string& text) {
  target = text;
}

void assign(std::filesystem::path& target, const std::string& text) {
  if (text.empty()) throw InputError("must name a file, and is empty");
  target = text;
}

template <typename Item>
void assign(std::vector<Item>& target, const std::string& text) {
  assign(target.emplace_back(), text);
}

template <typename Type>
constexpr bool is_list = requires(Type list) {
  list.emplace_back();
};

void add_argument(CLI::App& app, const Argument& argument, bool* target) {
  app.add_flag_callback(
      argument.names, [target] { *target = true; }, argument.help);
}

template <typename Type>
void add_argument(CLI::App& app, const Argument& argument, Type* target) {
  const auto store = [argument, target](const CLI::results_t& texts) {
    if constexpr (is_list<Type>) target->clear();
    try {
      for (const std::string& text : texts) {
        const auto& choices = argument.choices;
        if (!choices.empty() && std::count(choices.begin(), choices.end(), text) == 0) {
          throw InputError(fmt::format("cannot be \"{}\"; {}", text, suggest(text, choices)));
        }
        assign(*target, text);
      }
    } catch (const InputError& error) {
      throw InputError(argument.names.substr(argument.names.rfind(',') + 1) + " " + error.what());
    }
    return true;
  };
  CLI::Option* option = app.add_option(argument.names, CLI::callback_t(store), argument.help);
  option->required(argument.is_required);
  const bool lists_choices = argument.value_name.empty() && !argument.choices.empty();
  option->type_name(lists_choices ? join(argument.choices, "|") : argument.value_name);
  if (argument.splits_at_commas) option->delimiter(',');
  if (is_list<Type>) option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (is_list<Type> && argument.is_positional()) option->expected(1, -1)->allow_extra_args();
}

/// CLI11 calls any stray word unexpected; a misspelt command or flag deserves its likely fix.
[[noreturn]] void refuse_extra(const CLI::App& app, const std::string& word) {
  if (!word.starts_with('-')) throw InputError(fmt::format("unexpected argument \"{}\"", word));
  std::vector<std::string> flags;
  for (const CLI::Option* option : app.get_options()) {
    if (option->nonpositional()) flags.push_back(option->get_name());
  }
  const std::string flag = word.substr(0, word.find('='));
  throw InputError(fmt::format("unknown option \"{}\"; {}", flag, suggest(flag, flags)));
}

}  // namespace

std::unique_ptr<Command> parse_command_line(int argc, char** argv) {
  CLI::App app("Learns a graph and a filter from signals, and compares the methods that do.", "figlearn");
  app.set_version_flag("--version", version_text, "Print the version and the libraries in use");
  app.footer(
      "`figlearn COMMAND --help` describes a command.\n"
      "Exit status: 0 done; 1 a failure; 2 wrong usage or bad input; 75 stopped, run it again to go on.");
  app.get_formatter()->column_width(32);
  app.require_subcommand(0, 1);
  if (argc > 1 && argv[1][0] != '-') find_named(commands(), argv[1], "command");

  std::vector<std::pair<CLI::App*, std::unique_ptr<Command>>> choices;
  for (const CommandEntry& entry : commands()) {
    auto& [subcommand, command] =
        choices.emplace_back(app.add_subcommand(entry.name, entry.summary), entry.make());
    Arguments arguments;
    command->declare(arguments);
    subcommand->footer(arguments.footer);
    for (const Argument& argument : arguments.list) {
      std::visit([&, &parser = *subcommand](auto* target) { add_argument(parser, argument, target); },
                 argument.target);
    }
  }

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return nullptr;
  } catch (const CLI::ParseError& error) {
    const CLI::App& used = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
    if (const auto extras = used.remaining(); !extras.empty()) refuse_extra(used, extras.front());
    throw InputError(
        fmt::format("{}; see `figlearn {}--help`", error.what(), &used == &app ? "" : used.get_name() + " "));
  }
  for (auto& [subcommand, command] : choices) {
    if (subcommand->parsed()) return std::move(command);
  }
  throw InputError("name a command: " + join(names_of(commands())) + "; see `figlearn --help`");
}

}  // namespace figlearn
