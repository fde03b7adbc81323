#pragma once

#include <string>

#include "store/results.hpp"

namespace figlearn {

inline constexpr int results_format_version = 4;

/// The header as results files and journals store it.
std::string header_to_json(const SweepHeader& header);

/// Throws InputError, naming `file`.
SweepHeader header_from_json(std::string_view text, const std::string& file);

}  // namespace figlearn
