#pragma once

#include <array>
#include <cstdint>
#include <filesystem>

#include "base/parameters.hpp"

namespace figlearn {

/// The placeholders that stand for files in the scratch folder.
inline constexpr std::array<std::string_view, 5> file_placeholders{"signals", "weights", "adjacency",
                                                                   "seconds", "expected_precision"};

std::filesystem::path placeholder_file(const std::filesystem::path& scratch, std::string_view name);

/// The option `command`, with each {name} replaced by that file, option or seed, and each {{name}} by {name}.
/// Other braces stay. Throws InputError, starting with the option at fault.
std::vector<std::string> command_arguments(const Parameters& parameters,
                                           const std::filesystem::path& scratch = {}, std::uint32_t seed = 0);

bool uses_placeholder(const Parameters& parameters, const std::string& name);

}  // namespace figlearn
