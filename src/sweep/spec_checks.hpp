#pragma once

#include <array>
#include <vector>

#include "learn/method.hpp"
#include "sweep/plan.hpp"
#include "sweep/spec_syntax.hpp"

namespace figlearn {

/// For each choice on each axis, the table that made it.
using Origins = std::array<std::vector<const Item*>, all_axes.size()>;

/// Of the key, or else of the table.
std::size_t line_of_key(const Item& table, std::string_view key);

/// Throws SpecError if the plan as a whole passes a limit, or its parts do not go together.
void check_plan(const Plan& plan, const std::vector<Method>& methods, const Origins& origins,
                const Item& top);

}  // namespace figlearn
