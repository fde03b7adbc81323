#pragma once

#include "sweep/record.hpp"

namespace figlearn {

inline const host::Role score_role{false, false, {"score"}, {"truth", "weights", "adjacency"}};

/// Opens the warning of a trial for which one of the user's scores failed.
inline constexpr std::string_view score_failure = "A score failed: ";

/// Gives a record that has its `scores` those of the structure, and each of the user's that it lacks. One
/// that fails stays absent and leaves a warning, so the fit is not lost. `tick` is as in `host::Setting`.
void complete_scores(const Plan& plan, const Kept& graphs, const std::function<void()>& tick, Record& record);

}  // namespace figlearn
