#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace figlearn::tables {

/// The place in time of each of some labels, which are given as they first appear. Two spellings of one date
/// share a place. None unless all are dates, or all are numbers.
std::optional<std::vector<std::uint32_t>> places_in_time(const std::vector<std::string>& labels);

}  // namespace figlearn::tables
