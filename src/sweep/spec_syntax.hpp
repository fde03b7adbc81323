#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace figlearn {

/// A TOML value, before anyone knows what it should be.
struct Item {
  enum class Type { number, flag, text, list, table, date };

  Type type = Type::table;
  /// Its key, if it stands in a table.
  std::string key;
  std::size_t line = 1;
  double number = 0;
  bool is_integer = false;
  std::string text;
  /// Of a list or a table, in the file's order.
  std::vector<Item> items;

  /// The member of a table, or null.
  const Item* find(std::string_view name) const;
};

/// A slip at a line of a spec; `read_spec` adds the file's name.
struct SpecError {
  std::size_t line;
  std::string message;
};

/// The top table of a TOML text. Throws SpecError.
Item parse_toml(std::string_view text);

}  // namespace figlearn
