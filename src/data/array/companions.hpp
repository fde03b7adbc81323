#pragma once

#include <functional>

#include "data/array/variables.hpp"

namespace figlearn::tables {

/// Finds the nodes' names and places in a file without conventions: among the variables beside the `table`,
/// those with one entry a node. `texts` and `numbers` read one, and give nothing if it is of another kind.
void describe_from_companions(const std::vector<Variable>& variables, const std::string& table,
                              std::size_t nodes,
                              const std::function<std::vector<std::string>(const Variable&)>& texts,
                              const std::function<std::vector<double>(const Variable&)>& numbers,
                              TableInfo& info);

/// One text for each of the `rows` of a MATLAB matrix of characters, whose codes run down the columns.
std::vector<std::string> rows_of_characters(std::span<const double> codes, std::size_t rows);

}  // namespace figlearn::tables
