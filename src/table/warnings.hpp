#pragma once

#include <string>
#include <vector>

#include "table/columns.hpp"

namespace figlearn {

/// Whole sentences on what a table's gaps keep any method from knowing: columns with hardly a value, and
/// pairs of nodes that share no row. `rows` holds the nodes' values in all the rows, or is null.
std::vector<std::string> warnings_about_gaps(const Columns& columns, const Survey& survey,
                                             const Matrix* rows);

inline constexpr std::string_view constant_sum_warning =
    "The rows have a constant sum. If they are shares of a whole, that alone links every pair, and the edges "
    "may be false: use the amounts themselves if you have them.";

inline constexpr std::string_view ignored_order_warning =
    "The rows follow one another, and --order none counts each as new evidence, so edges may be false "
    "whatever their probability. For the graph, leave it out; `impute` has the same flag.";

/// Rounding a copy to three digits leaves more.
inline constexpr double copy_correlation = 1 - 2e-5;
std::string copy_warning(std::string_view one, std::string_view other);

/// Whole sentences on columns that are tied by arithmetic: shares of a whole, or one that copies another.
std::vector<std::string> warnings_about_columns(const Columns& columns, const Matrix& covariance);

}  // namespace figlearn
