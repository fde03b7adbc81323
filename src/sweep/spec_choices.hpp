#pragma once

#include <filesystem>

#include "sweep/plan.hpp"
#include "sweep/spec_syntax.hpp"

namespace figlearn {

/// Every key that may stand above a spec's first table.
std::vector<std::string> top_level_keys();

/// Expands one [[graph]], [[filter]] or [[method]], or the top level for the signals' axis. Files are
/// looked for in `folder`, and what they hold goes into `contents`. Throws SpecError.
std::vector<Choice> read_choices(Axis axis, const Item& table, const std::filesystem::path& folder,
                                 std::map<std::uint64_t, Contents>& contents);

}  // namespace figlearn
