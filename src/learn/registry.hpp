#pragma once

#include "learn/method.hpp"

namespace figlearn {

inline constexpr std::string_view default_method = "auto";

const std::vector<Method>& methods();

/// Throws InputError with the likely fix.
const Method& find_method(std::string_view name);

/// Runs the method on what it may see of the problem. Throws std::runtime_error if its graph is unsound.
Estimate run_method(const Method& method, const Problem& problem, const Parameters& parameters,
                    Monitor& monitor);

/// `run_method("figlearn", {moments}, {"iterations=100"})`
Estimate run_method(std::string_view name, const Problem& problem,
                    const std::vector<std::string>& settings = {});

}  // namespace figlearn
