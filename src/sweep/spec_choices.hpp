#pragma once

#include "learn/method.hpp"
#include "sweep/plan.hpp"
#include "sweep/spec_syntax.hpp"

namespace figlearn {

// From one table of a spec to its choices. All of these throw SpecError.

/// Every key that may stand above a spec's first table.
std::vector<std::string> top_level_keys();

/// Of a [[signals]] table, whose keys override those of the top level; or, if both are one, of the top level.
std::vector<Choice> read_signals(const Item& table, const Item& top);
std::vector<Choice> read_filters(const Item& table);
std::vector<Choice> read_methods(const Item& table, const std::vector<Method>& methods,
                                 const std::filesystem::path& folder);

/// Of a [[score]] without its `higher_is_better`.
std::vector<Choice> read_functions(const Item& table, const Option& function,
                                   const std::filesystem::path& folder);

/// Of a [[graph]], or of a table that bears its source's name. Those of a source that loads files still lack
/// their keys and sizes.
std::vector<Choice> read_sources(const Item& table, const std::string& table_name,
                                 const std::filesystem::path& folder);

/// Runs the work, and turns an InputError that starts with one of the table's keys into a SpecError at its
/// line.
void at_line_of_fault(const Item& table, const std::function<void()>& work);

}  // namespace figlearn
