#include "sweep/spec_own_code.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/catalogue.hpp"
#include "base/file_pattern.hpp"
#include "base/hash.hpp"
#include "data/text/cell.hpp"
#include "sweep/spec_choices.hpp"
#include "sweep/spec_table.hpp"

namespace figlearn {
namespace {

/// As SLURM reads it: the units are powers of 1024.
double read_memory(const Item& item) {
  std::string text = tables::lower_case(item.text);
  std::erase(text, ' ');
  if (text.ends_with('b')) text.resize(text.size() - (text.ends_with("ib") ? 2 : 1));
  const std::size_t unit = text.empty() ? std::string::npos : std::string_view("kmgt").find(text.back());
  const double amount = parse_number(text.substr(0, text.size() - 1)).value_or(0);
  if (unit != std::string::npos && amount > 0 && std::isfinite(amount))
    return amount * std::pow(1024, unit + 1);
  throw SpecError{item.line, R"(memory must be a size with its unit, in quotes, such as "500M" or "2G")"};
}

Resources read_resources(const Item& table) {
  if (table.type != Item::Type::table)
    throw SpecError{table.line, R"(resources must be a table, such as { threads = 2, memory = "2G" })"};
  Resources resources;
  for (const Item& item : table.items) {
    const auto count = [&](double least) {
      return std::lround(std::get<double>(read_value(integer_option(item.key, {}, {least, 1024}, ""), item)));
    };
    if (item.key == "threads") {
      resources.threads = count(1);
    } else if (item.key == "gpus") {
      resources.gpus = static_cast<int>(count(0));
    } else if (item.key == "memory") {
      resources.memory = read_memory(item);
    } else if (item.key == "seconds") {
      resources.seconds = std::get<double>(read_value(real_option(item.key, {}, positive, ""), item));
    } else {
      throw SpecError{item.line, fmt::format("unknown key \"{}\" for resources; {}", item.key,
                                             suggest(item.key, {"threads", "gpus", "memory", "seconds"}))};
    }
  }
  return resources;
}

bool mentions(const Item& item, const std::string& text) {
  return item.text.find(text) != std::string::npos ||
         std::ranges::any_of(item.items, [&](const Item& member) { return mentions(member, text); });
}

/// As a column of the results shows it, and as a command gets it.
std::string text_of_value(const Item& value) {
  if (value.type == Item::Type::flag) return value.number != 0 ? "true" : "false";
  if (value.type == Item::Type::number && value.text.empty()) return to_text(value.number);
  if (value.type != Item::Type::list) return value.text;
  std::vector<std::string> members;
  for (const Item& member : value.items) members.push_back(text_of_value(member));
  return "[" + join(members) + "]";
}

std::string as_argument(const Item& value, const std::string& key) {
  std::vector<std::string> members;
  switch (value.type) {
    case Item::Type::flag:
      return host::wire::flag(value.number != 0);
    case Item::Type::text:
      return host::wire::text(value.text);
    case Item::Type::number:
      if (!value.is_integer) return host::wire::number(value.number);
      return host::wire::integer(value.text.empty() ? fmt::format("{:.0f}", value.number) : value.text);
    case Item::Type::list:
      for (const Item& member : value.items) members.push_back(as_argument(member, key));
      return host::wire::list(members);
    default:
      throw SpecError{value.line, key + " must be a number, a text, true or false, or a list of those"};
  }
}

}  // namespace

FreeKeys::FreeKeys(Item table, Axis axis, const std::string& name, std::vector<Option> options,
                   const std::filesystem::path& folder)
    : table_(std::move(table)), options_(std::move(options)), folder_(folder) {
  const bool is_function = name == "function";
  const bool is_command = name == "command";
  // A command's own option may bear any name.
  const auto is_placeholder = [&](const std::string& key) {
    return is_command && mentions(table_, "{" + key + "}");
  };
  if (const auto item = (axis == method_axis || is_function) && !is_placeholder("resources")
                            ? take("resources")
                            : std::nullopt)
    resources_ = read_resources(*item);
  if (axis == graph_axis && resources_.gpus > 0)
    throw SpecError{table_.line, "resources may give GPUs to a method, but not to a generator"};
  if (!is_function && !is_command) return;
  if (const auto item = is_placeholder("depends") ? std::nullopt : take("depends")) read_depends(*item);
  if (const auto item = is_function ? take("interpreter") : std::nullopt)
    interpreter_ = std::get<std::vector<std::string>>(read_value(texts_option(item->key, ""), *item));

  for (Item& item : table_.items) {
    const bool is_known = item.key == (axis == method_axis ? "name" : "model") || item.key == "label" ||
                          std::ranges::count(options_, item.key, &Option::name) > 0;
    // A key of the top level has slipped down, unless the code can use it. Only a signature shows that of a
    // function.
    const bool has_slipped =
        is_command ? std::ranges::count(top_level_keys(), item.key) > 0 && !is_placeholder(item.key)
                   : item.key == "repeats" || item.key == "trial_time_limit" ||
                         (axis == graph_axis && (item.key == "samples" || item.key == "seed"));
    if (!is_known && !has_slipped) add_option(item, is_function);
  }
}

std::optional<Item> FreeKeys::take(std::string_view key) {
  const auto found = std::ranges::find(table_.items, key, &Item::key);
  if (found == table_.items.end()) return std::nullopt;
  Item item = std::move(*found);
  table_.items.erase(found);
  return item;
}

void FreeKeys::read_depends(const Item& item) {
  for (const Value& value : read_values(text_option(item.key, {}, ""), item)) {
    const std::string pattern = to_text(value);
    try {
      const std::vector<std::string> files = matching_files(pattern, folder_);
      if (files.empty()) throw InputError("matches no file; it is relative to the spec's folder");
      for (const std::string& file : files) add_file(depends_, file, folder_);
    } catch (const InputError& error) {
      throw SpecError{item.line, fmt::format("depends {} {}", tables::in_quotes(pattern), error.what())};
    }
  }
}

/// The option is a number if all its values are, and else a text.
void FreeKeys::add_option(Item& item, bool is_of_function) {
  const auto is_of_a_name = [](unsigned char byte) {
    return std::isalnum(byte) != 0 || byte >= 0x80 || byte == '_' || byte == '.';
  };
  if (is_of_function &&
      (item.key.empty() || item.key.starts_with('.') || !std::ranges::all_of(item.key, is_of_a_name)))
    throw SpecError{item.line, tables::in_quotes(item.key) + " cannot name a function's parameter"};
  const std::span<Item> values = item.type == Item::Type::list ? std::span(item.items) : std::span(&item, 1);
  const bool are_numbers = std::ranges::all_of(
      values, [](const Item& value) { return value.type == Item::Type::number && value.text.empty(); });
  for (Item& value : values) {
    if (is_of_function) {
      const std::string argument = as_argument(value, item.key);
      // Results know a value by its text.
      if (arguments_[item.key].emplace(text_of_value(value), argument).first->second != argument)
        throw SpecError{item.line,
                        fmt::format("{} has two values that both read {}", item.key, text_of_value(value))};
    }
    const bool is_plain = value.type == Item::Type::flag || value.type == Item::Type::number;
    if (are_numbers || (!is_plain && !is_of_function)) continue;
    value.text = text_of_value(value);
    value.type = Item::Type::text;
  }
  options_.push_back(are_numbers ? real_option(item.key, {}, {}, "") : text_option(item.key, {}, ""));
}

void FreeKeys::complete(Choice& choice) const {
  choice.resources = resources_;
  choice.code = depends_;
  if (!is_function(choice)) return;
  const std::string& reference = choice.parameters.word("function");
  choice.function = host::parse_function(reference, interpreter_);
  // Each value has its own type, so that an id does not depend on the rest of a list.
  std::uint64_t types = 0;
  for (const auto& [name, values] : arguments_) {
    const std::string text = to_text(choice.parameters.at(name));
    const char type = (choice.function.arguments[name] = values.at(text)).front();
    const std::optional<double> number = type == 'N' || type == 'I' ? parse_number(text) : std::nullopt;
    if (number && to_text(*number) == text) choice.parameters.set(name, *number);
    types = combine(types, number ? 'N' : type);
  }
  choice.key = combine(choice_key(choice.name, options_, choice.parameters), types);
  add_file(choice.code, choice.function.file, folder_);
  if (choice.label.empty()) choice.label = reference;
}

}  // namespace figlearn
