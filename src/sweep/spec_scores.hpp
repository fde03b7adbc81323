#pragma once

#include "sweep/plan.hpp"
#include "sweep/spec_syntax.hpp"

namespace figlearn {

/// A results file marks a row's computed scores in the bits of one number.
inline constexpr std::size_t max_own_scores = 50;

/// `function`, and then `higher_is_better`.
std::vector<Option> score_options();

// These throw SpecError.

/// Of one [[score]] table.
void add_scores(const Item& table, Plan& plan);

/// Of a `repeats` that is a table, once the plan has its scores. Returns the most repeats.
std::uint32_t add_stopping_rule(const Item& table, Plan& plan);

}  // namespace figlearn
