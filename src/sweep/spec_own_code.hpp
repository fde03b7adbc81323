#pragma once

#include "sweep/plan.hpp"
#include "sweep/spec_syntax.hpp"

namespace figlearn {

/// The keys of a table that are known to no catalogue: a method's `resources`, and what a table says of a
/// user's function or command. It throws SpecError.
class FreeKeys {
 public:
  /// `name` is the method's or the model's, and `options` are its own.
  FreeKeys(Item table, Axis axis, const std::string& name, std::vector<Option> options,
           const std::filesystem::path& folder);

  /// The table without the keys that are no options, and the options with one for each further key.
  const Item& table() const { return table_; }
  const std::vector<Option>& options() const { return options_; }

  /// Gives one of that table's choices its resources, its function, and the code of `depends`.
  void complete(Choice& choice) const;

 private:
  std::optional<Item> take(std::string_view key);
  void read_depends(const Item& item);
  void add_option(Item& item, bool is_of_function);

  Item table_;
  std::vector<Option> options_;
  std::filesystem::path folder_;
  Resources resources_;
  std::vector<std::string> interpreter_;
  Code depends_;
  /// For each option and each value's text, the value as a function gets it.
  std::map<std::string, std::map<std::string, std::string>> arguments_;
};

}  // namespace figlearn
