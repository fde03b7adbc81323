#pragma once

#include "data/text/sample.hpp"

namespace figlearn::tables {

/// Whether the columns that are `numeric` repeat a name, or several lack one, as under merged cells.
bool are_unclear(const std::vector<std::string>& names, const std::vector<bool>& numeric);

/// One name a column from several header rows, of which number `chosen` gave the `names`. None if those do
/// already, or if joining does not tell the columns apart either.
std::vector<std::string> joined_names(std::span<const SampleRow> levels, std::size_t chosen,
                                      const std::vector<std::string>& names,
                                      const std::vector<bool>& numeric);

}  // namespace figlearn::tables
