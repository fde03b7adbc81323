#include "base/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/catalogue.hpp"
#include "base/errors.hpp"
#include "base/suggest.hpp"
#include "base/text.hpp"

namespace figlearn {
namespace {

std::string describe_range(const Range& range) {
  std::string low = fmt::format("{} {}", range.excludes_low ? "above" : "at least", range.low);
  if (range.high == unbounded) return low;
  const std::string high = fmt::format("at most {}", range.high);
  return range.low == -unbounded ? high : low + " and " + high;
}

void check_number(const Option& option, double number) {
  constexpr double largest_exact_integer = 0x1p53;
  if (!std::isfinite(number)) throw InputError(fmt::format("must be a finite number, not {}", number));
  if (option.type == Option::Type::integer && number != std::floor(number)) {
    throw InputError(fmt::format("must be a whole number, not {}", number));
  }
  Range range = option.range;
  if (option.type == Option::Type::integer && number > largest_exact_integer) {
    range.high = std::min(range.high, largest_exact_integer);
  }
  if (number < range.low || number > range.high || (range.excludes_low && number == range.low)) {
    throw InputError(fmt::format("must be {}, not {}", describe_range(range), number));
  }
}

double parse_required_number(std::string_view text) {
  if (const auto number = parse_number(text)) return *number;
  throw InputError(fmt::format("must be a number, not \"{}\"", text));
}

Value parse_value(const Option& option, std::string_view text) {
  if (option.type == Option::Type::word) return std::string(text);
  if (option.type == Option::Type::flag) {
    if (text != "true" && text != "false") throw InputError("must be true or false");
    return text == "true" ? 1.0 : 0.0;
  }
  if (option.type != Option::Type::numbers) return parse_required_number(text);
  std::vector<double> numbers;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("[], "), text.size());
    if (end > 0) numbers.push_back(parse_required_number(text.substr(0, end)));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return numbers;
}

}  // namespace

Option real_option(std::string name, std::optional<double> fallback, Range range, std::string help) {
  return {std::move(name), Option::Type::real, fallback, range, {}, std::move(help)};
}

Option integer_option(std::string name, std::optional<double> fallback, Range range, std::string help) {
  return {std::move(name), Option::Type::integer, fallback, range, {}, std::move(help)};
}

Option flag_option(std::string name, bool fallback, std::string help) {
  return {std::move(name), Option::Type::flag, fallback ? 1.0 : 0.0, probability, {}, std::move(help)};
}

Option word_option(std::string name, std::vector<std::string> words, std::string help) {
  Value first = words.at(0);
  return {std::move(name), Option::Type::word, std::move(first), {}, std::move(words), std::move(help)};
}

Option text_option(std::string name, std::optional<std::string> fallback, std::string help) {
  return {std::move(name), Option::Type::word, std::move(fallback), {}, {}, std::move(help)};
}

Option numbers_option(std::string name, std::vector<double> fallback, Range range, std::string help) {
  return {std::move(name), Option::Type::numbers, std::move(fallback), range, {}, std::move(help)};
}

Option texts_option(std::string name, std::string help) {
  return {std::move(name), Option::Type::texts, std::nullopt, {}, {}, std::move(help)};
}

Option without_default(Option option) {
  option.fallback.reset();
  option.is_optional = true;
  return option;
}

void check_value(const Option& option, const Value& value) {
  if (option.type == Option::Type::word) {
    const auto* word = std::get_if<std::string>(&value);
    if (word == nullptr) throw InputError("must be text in quotes");
    if (!option.words.empty() && std::count(option.words.begin(), option.words.end(), *word) == 0) {
      throw InputError(fmt::format("cannot be \"{}\"; {}", *word, suggest(*word, option.words)));
    }
  } else if (option.type == Option::Type::numbers) {
    const auto* numbers = std::get_if<std::vector<double>>(&value);
    if (numbers == nullptr || numbers->empty()) throw InputError("must be a list of one or more numbers");
    for (const double number : *numbers) check_number(option, number);
  } else if (option.type == Option::Type::texts) {
    const auto* texts = std::get_if<std::vector<std::string>>(&value);
    if (texts == nullptr || texts->empty()) throw InputError("must be a list of one or more texts");
  } else if (const auto* number = std::get_if<double>(&value)) {
    check_number(option, *number);
  } else {
    throw InputError("must be a number");
  }
}

std::string to_text(const Value& value) {
  if (const auto* word = std::get_if<std::string>(&value)) return *word;
  // Adding zero turns -0 into 0.
  if (const auto* number = std::get_if<double>(&value)) return fmt::format("{}", *number + 0.0);
  if (const auto* texts = std::get_if<std::vector<std::string>>(&value)) return "[" + join(*texts, " ") + "]";
  std::vector<std::string> items;
  for (const double number : std::get<std::vector<double>>(value)) items.push_back(to_text(number));
  return "[" + join(items, " ") + "]";
}

Parameters::Parameters(const std::vector<Option>& options) {
  for (const Option& option : options) {
    if (option.fallback) values_.emplace(option.name, *option.fallback);
  }
}

Parameters& Parameters::set(std::string_view name, Value value) {
  values_.insert_or_assign(std::string(name), std::move(value));
  return *this;
}

const Value& Parameters::at(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) throw std::logic_error(fmt::format("no parameter \"{}\"", name));
  return found->second;
}

Parameters parse_settings(const std::vector<Option>& options, const std::vector<std::string>& settings) {
  Parameters parameters(options);
  for (const std::string& setting : settings) {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw InputError(fmt::format("\"{}\" is not KEY=VALUE", setting));
    const Option& option = find_named(options, setting.substr(0, equals), "option");
    try {
      const Value value = parse_value(option, std::string_view(setting).substr(equals + 1));
      check_value(option, value);
      parameters.set(option.name, value);
    } catch (const InputError& error) {
      throw InputError(option.name + " " + error.what());
    }
  }
  for (const Option& option : options) {
    if (!parameters.has(option.name) && !option.is_optional)
      throw InputError(option.name + " needs a value: " + option.help);
  }
  return parameters;
}

std::string to_settings(const Parameters& parameters) {
  std::vector<std::string> settings;
  for (const auto& [name, value] : parameters) settings.push_back(name + "=" + to_text(value));
  return join(settings, " ");
}

std::optional<double> parse_number(std::string_view text) {
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

}  // namespace figlearn
