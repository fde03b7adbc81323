#include "sweep/spec_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "base/errors.hpp"
#include "base/hash.hpp"

namespace figlearn {
namespace {

std::string describe_item(const Item& item) {
  switch (item.type) {
    case Item::Type::number:
      return to_text(item.number);
    case Item::Type::flag:
      return item.number != 0 ? "true" : "false";
    case Item::Type::text:
      return '"' + item.text + '"';
    case Item::Type::list:
      return "a list";
    case Item::Type::table:
      return "a table";
    default:
      return "a date";
  }
}

void expect_type(const Item& item, Item::Type type, std::string_view wanted) {
  if (item.type == type) return;
  const bool is_quoted = item.type == Item::Type::text &&
                         (parse_number(item.text) || item.text == "true" || item.text == "false");
  throw InputError(
      fmt::format("must be {}, not {}{}", wanted, describe_item(item), is_quoted ? "; drop the quotes" : ""));
}

Value convert_item(Option::Type type, const Item& item) {
  if (type == Option::Type::word) {
    expect_type(item, Item::Type::text, "text in quotes");
    if (item.text.find('\0') != std::string::npos) throw InputError("must not hold a null character");
    return item.text;
  }
  if (type == Option::Type::numbers) {
    expect_type(item, Item::Type::list, "a list of numbers, such as [1, 2]");
    std::vector<double> numbers;
    for (const Item& member : item.items)
      numbers.push_back(std::get<double>(convert_item(Option::Type::real, member)));
    return numbers;
  }
  if (type == Option::Type::texts) {
    std::vector<std::string> texts;
    for (const Item& member : item.type == Item::Type::list ? item.items : std::vector{item}) {
      const bool is_number = member.type == Item::Type::number;
      texts.push_back(to_text(convert_item(is_number ? Option::Type::real : Option::Type::word, member)));
    }
    return texts;
  }
  if (type == Option::Type::flag) expect_type(item, Item::Type::flag, "true or false");
  if (type != Option::Type::flag) expect_type(item, Item::Type::number, "a number");
  return item.number + 0.0;
}

std::uint64_t hash_value(const Value& value) {
  if (const auto* word = std::get_if<std::string>(&value)) return hash_text(*word);
  if (const auto* number = std::get_if<double>(&value)) return std::bit_cast<std::uint64_t>(*number);
  std::uint64_t hash = 0;
  if (const auto* texts = std::get_if<std::vector<std::string>>(&value)) {
    for (const std::string& text : *texts) hash = combine(hash, hash_text(text));
    return hash;
  }
  for (const double number : std::get<std::vector<double>>(value)) hash = combine(hash, hash_value(number));
  return hash;
}

}  // namespace

Value read_value(const Option& option, const Item& item) {
  try {
    Value value = convert_item(option.type, item);
    check_value(option, value);
    return value;
  } catch (const InputError& error) {
    throw SpecError{item.line, option.name + " " + error.what()};
  }
}

std::vector<Value> read_values(const Option& option, const Item& item) {
  if (item.type != Item::Type::list) return {read_value(option, item)};
  if (item.items.empty()) {
    throw SpecError{item.line, option.name + " is an empty list; give it a value, or leave the key out"};
  }
  const bool takes_a_list = option.type == Option::Type::numbers || option.type == Option::Type::texts;
  const bool is_one_list = takes_a_list && item.items.front().type != Item::Type::list;
  if (is_one_list) return {read_value(option, item)};
  std::vector<Value> values;
  values.reserve(item.items.size());
  for (const Item& member : item.items) values.push_back(read_value(option, member));
  return values;
}

std::vector<Parameters> expand_table(const std::vector<Option>& options, const Item& table) {
  std::vector<Parameters> combinations(1);
  for (const Item& item : table.items) {
    const auto option =
        std::find_if(options.begin(), options.end(), [&](const Option& o) { return o.name == item.key; });
    if (option == options.end()) continue;
    const std::vector<Value> values = read_values(*option, item);
    if (combinations.size() * values.size() > max_choices) {
      throw SpecError{item.line, fmt::format("{} takes this table's lists past the limit of {} combinations; "
                                             "shorten a list",
                                             item.key, max_choices)};
    }
    std::vector<Parameters> longer;
    for (const Parameters& combination : combinations) {
      for (const Value& value : values) longer.emplace_back(combination).set(item.key, value);
    }
    combinations = std::move(longer);
  }
  return combinations;
}

std::uint64_t choice_key(std::string_view name, const std::vector<Option>& options,
                         const Parameters& parameters) {
  std::uint64_t key = hash_text(name);
  for (const auto& parameter : parameters) {
    const auto is_default = [&](const Option& o) {
      return o.name == parameter.first && o.fallback == parameter.second;
    };
    if (std::any_of(options.begin(), options.end(), is_default)) continue;
    key = combine(combine(key, hash_text(parameter.first)), hash_value(parameter.second));
  }
  return key;
}

}  // namespace figlearn
