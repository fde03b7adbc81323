#pragma once

#include "report/blocks.hpp"
#include "report/summary_grid.hpp"

namespace figlearn {

/// One line for each method, the best first, by the measure of that index. The notes give the tests' verdict.
/// There must be two methods at least.
Grid rank_grid(const Blocks& blocks, std::size_t measure, const GridStyle& style);

}  // namespace figlearn
