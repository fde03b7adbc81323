#include "learn/own/placeholders.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "base/suggest.hpp"

namespace figlearn {
namespace {

using Replacements = std::map<std::string, std::string>;

constexpr std::string_view name_letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

/// Not "2", so that a pattern such as x{2} stays as it is.
bool is_placeholder_name(std::string_view name) {
  return !name.empty() && name.find_first_not_of(name_letters) == std::string_view::npos &&
         name.find_first_of("0123456789-") != 0;
}

/// What is put in is not searched again.
std::string with_replacements(std::string_view rest, const Replacements& replacements) {
  std::string result;
  for (std::size_t open = 0; (open = rest.find('{')) != std::string_view::npos;) {
    result += rest.substr(0, open);
    rest.remove_prefix(open);
    const std::size_t depth = rest.starts_with("{{") ? 2 : 1;
    const std::size_t close = rest.find(depth == 2 ? "}}" : "}");
    const std::string name(close == std::string_view::npos ? "" : rest.substr(depth, close - depth));
    if (!is_placeholder_name(name)) {
      result += '{';
      rest.remove_prefix(1);
      continue;
    }
    if (depth == 1 && !replacements.contains(name)) {
      std::vector<std::string> known;
      for (const auto& replacement : replacements) known.push_back(replacement.first);
      throw InputError(fmt::format(
          "command has the unknown placeholder {{{0}}} (write {{{{{0}}}}} for that very text); {1}", name,
          suggest(name, known)));
    }
    result += depth == 1 ? replacements.at(name) : "{" + name + "}";
    rest.remove_prefix(close + depth);
  }
  return result.append(rest);
}

}  // namespace

std::filesystem::path placeholder_file(const std::filesystem::path& scratch, std::string_view name) {
  return scratch / (std::string(name) + ".csv");
}

std::vector<std::string> command_arguments(const Parameters& parameters, const std::filesystem::path& scratch,
                                           std::uint32_t seed) {
  Replacements replacements;
  for (const std::string_view name : file_placeholders)
    replacements.emplace(name, placeholder_file(scratch, name));
  for (const auto& [name, value] : parameters) {
    if (name == "command") continue;
    if (!is_placeholder_name(name))
      throw InputError(
          name + " cannot name an option: start with a letter, and go on with letters, digits, _ and -");
    if (!replacements.emplace(name, to_text(value)).second)
      throw InputError(name + " cannot name an option, since it stands for a file");
  }
  // An option of that name stays in its place.
  replacements.emplace("seed", std::to_string(seed));
  std::vector<std::string> arguments = parameters.texts("command");
  for (std::string& argument : arguments) argument = with_replacements(argument, replacements);
  return arguments;
}

bool uses_placeholder(const Parameters& parameters, const std::string& name) {
  return join(parameters.texts("command")).find("{" + name + "}") != std::string::npos;
}

}  // namespace figlearn
