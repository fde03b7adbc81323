#pragma once

#include "table/survey.hpp"

namespace figlearn {

// A fill value such as 1e20 takes the mean with it, and the column's other values are lost in its rounding.
// Each of these throws InputError for such a column among the nodes.

/// The sample has a column for each node.
void refuse_swamped_columns(const Observations& table, const Survey& survey, const Indices& nodes,
                            const Matrix& sample);
/// Where no sample is at hand.
void refuse_swamped_columns(const Observations& table, const Survey& survey, const Indices& nodes);

}  // namespace figlearn
