#pragma once

#include <string>
#include <vector>

#include "model/model.hpp"
#include "model/survey.hpp"

namespace figlearn {

/// Whole sentences on what a table's gaps keep any method from knowing: columns with hardly a value, and
/// pairs of nodes that share no row. `sample` holds the survey's rows, with a column for each node.
std::vector<std::string> warnings_about_gaps(const Columns& columns, const Survey& survey,
                                             const Matrix& sample);

/// Whole sentences on columns that are tied by arithmetic: shares of a whole, or one that copies another.
std::vector<std::string> warnings_about_columns(const Columns& columns, const Matrix& covariance);

}  // namespace figlearn
