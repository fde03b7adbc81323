#pragma once

#include "host/function.hpp"
#include "learn/method.hpp"

// A user's own code as a method. Nothing starts before the first fit.
namespace figlearn {

/// Any program, run in the spec's folder.
Method command_method(const std::filesystem::path& spec_folder);

Method function_method();
inline const host::Role method_role{true, false, {"weights", "adjacency", "expected_precision", "warnings"}};

/// From matrices that may be directed. Without `edges`, every weight but zero is one.
Estimate estimate_from(const Matrix& weights, const std::optional<Matrix>& edges);

}  // namespace figlearn
