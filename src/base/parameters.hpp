#pragma once

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace figlearn {

/// A number (whole numbers and booleans too), a word, or a list of either that acts as one value.
using Value = std::variant<double, std::string, std::vector<double>, std::vector<std::string>>;

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

/// The values that a number may take. It is always finite.
struct Range {
  double low = -unbounded;
  double high = unbounded;
  bool excludes_low = false;
};

inline constexpr Range positive{0, unbounded, true};
inline constexpr Range non_negative{0, unbounded};
inline constexpr Range probability{0, 1};

/// One setting of a method, a graph model or a filter, as a spec or the command line may give it.
struct Option {
  enum class Type { real, integer, flag, word, numbers, texts };

  std::string name;
  Type type;
  /// Absent where the user has to give a value.
  std::optional<Value> fallback;
  Range range;
  /// The words allowed; empty allows any text.
  std::vector<std::string> words;
  std::string help;
  /// It may be left out although it has no default, and is then absent from the parameters.
  bool is_optional = false;
};

Option real_option(std::string name, std::optional<double> fallback, Range range, std::string help);
Option integer_option(std::string name, std::optional<double> fallback, Range range, std::string help);
Option flag_option(std::string name, bool fallback, std::string help);
/// The first word is the default.
Option word_option(std::string name, std::vector<std::string> words, std::string help);
Option text_option(std::string name, std::optional<std::string> fallback, std::string help);
Option numbers_option(std::string name, std::vector<double> fallback, Range range, std::string help);

Option texts_option(std::string name, std::string help);
/// The option without its default, and free to be left out.
Option without_default(Option option);

/// Throws InputError with the cause alone; the caller adds the place.
void check_value(const Option& option, const Value& value);

/// The shortest text that reads back as the same value.
std::string to_text(const Value& value);

/// A value for each of a list of options.
class Parameters {
 public:
  Parameters() = default;
  /// The options' defaults.
  explicit Parameters(const std::vector<Option>& options);

  Parameters& set(std::string_view name, Value value);
  void erase(const std::string& name) { values_.erase(name); }
  bool has(std::string_view name) const { return values_.contains(name); }

  const Value& at(std::string_view name) const;
  double real(std::string_view name) const { return std::get<double>(at(name)); }
  std::size_t integer(std::string_view name) const { return static_cast<std::size_t>(real(name)); }
  bool flag(std::string_view name) const { return real(name) != 0; }
  const std::string& word(std::string_view name) const { return std::get<std::string>(at(name)); }
  const std::vector<double>& numbers(std::string_view name) const { return std::get<2>(at(name)); }
  const std::vector<std::string>& texts(std::string_view name) const { return std::get<3>(at(name)); }

  /// In the order of their names.
  auto begin() const { return values_.begin(); }
  auto end() const { return values_.end(); }
  bool operator==(const Parameters&) const = default;

 private:
  std::map<std::string, Value, std::less<>> values_;
};

/// The defaults, changed by settings such as "iterations=100". Throws InputError with the likely fix.
Parameters parse_settings(const std::vector<Option>& options, const std::vector<std::string>& settings);

/// "iterations=100 rate=0.1"
std::string to_settings(const Parameters& parameters);

/// Reads the whole text as a number.
std::optional<double> parse_number(std::string_view text);

}  // namespace figlearn
