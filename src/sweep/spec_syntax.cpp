#include "sweep/spec_syntax.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cctype>
#include <cmath>

namespace figlearn {
namespace {

/// An integer that a double cannot hold must not round to one that passes as exact.
double to_double(std::int64_t integer) {
  constexpr std::int64_t exact = std::int64_t{1} << 53;
  return static_cast<double>(integer == exact + 1 ? integer + 1 : integer);
}

Item convert_node(const toml::node& node) {
  Item item;
  item.line = std::max<std::size_t>(node.source().begin.line, 1);
  if (const auto* table = node.as_table()) {
    for (const auto& [key, member] : *table) item.items.emplace_back(convert_node(member)).key = key.str();
    std::stable_sort(item.items.begin(), item.items.end(),
                     [](const Item& a, const Item& b) { return a.line < b.line; });
  } else if (const auto* list = node.as_array()) {
    item.type = Item::Type::list;
    for (const toml::node& member : *list) item.items.push_back(convert_node(member));
  } else if (const auto* text = node.as_string()) {
    item.type = Item::Type::text;
    item.text = text->get();
  } else if (const auto* flag = node.as_boolean()) {
    item.type = Item::Type::flag;
    item.number = flag->get() ? 1 : 0;
  } else if (node.is_number()) {
    item.type = Item::Type::number;
    item.is_integer = node.is_integer();
    item.number = node.is_integer() ? to_double(node.as_integer()->get()) : node.as_floating_point()->get();
    // A command must get every digit of an integer that a double rounds.
    if (node.is_integer() && std::abs(item.number) >= 0x1p53)
      item.text = std::to_string(node.as_integer()->get());
  } else {
    item.type = Item::Type::date;
  }
  return item;
}

std::string_view trim_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\r") + 1);
}

std::string_view line_of(std::string_view text, std::size_t number) {
  for (; number > 1 && text.find('\n') != std::string_view::npos; --number)
    text.remove_prefix(text.find('\n') + 1);
  return trim_blanks(text.substr(0, text.find('\n')));
}

/// What people most often meant by a line that TOML refuses.
std::string_view likely_fix(std::string_view line) {
  const auto holds = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (holds("“") || holds("”") || holds("‘") || holds("’")) return "use straight quotes";
  if (holds("\u00a0")) return "replace the no-break space by a plain one";
  if (line.starts_with('['))
    return "start each graph, filter, method and data set with double brackets, as in [[graph]]";
  if (!holds("=")) return "write key = value, and start a comment with #";
  const std::string_view value = trim_blanks(line.substr(line.find('=') + 1));
  if (value.empty()) return "give it a value";
  if (value.starts_with("True") || value.starts_with("False")) return "write true and false in lower case";
  if (std::isalpha(static_cast<unsigned char>(value.front())) != 0) return "put text in quotes";
  if (holds(" .") || holds("=.") || holds("[.") || holds(",."))
    return "write a digit before the point, as in 0.5";
  if (holds("\\")) return "write a path with / or in 'single quotes'";
  if (holds(",") && !holds("[")) return "write decimals with a point, and lists in [brackets]";
  return "";
}

}  // namespace

const Item* Item::find(std::string_view name) const {
  const auto found =
      std::find_if(items.begin(), items.end(), [&](const Item& item) { return item.key == name; });
  return found == items.end() ? nullptr : &*found;
}

Item parse_toml(std::string_view text) {
  try {
    return convert_node(toml::parse(text));
  } catch (const toml::parse_error& error) {
    constexpr std::size_t longest_quoted = 120;
    const std::size_t number = std::max<std::size_t>(error.source().begin.line, 1);
    const std::string_view line = line_of(text, number);
    std::string message(error.description());
    if (!line.empty() && line.size() <= longest_quoted)
      message = fmt::format("cannot read `{}`: {}", line, message);
    if (!line.empty() && !likely_fix(line).empty()) message += fmt::format("; {}", likely_fix(line));
    throw SpecError{number, message};
  }
}

}  // namespace figlearn
