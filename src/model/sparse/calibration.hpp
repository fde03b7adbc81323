#pragma once

#include "linalg/single.hpp"
#include "model/sparse/imputer_model.hpp"

namespace figlearn {

/// Sets the imputer's spreads, by hiding and filling values of rows that it was not fitted to. Those and
/// their times are as `BlockFiller` takes them.
void calibrate_intervals(const SingleMatrix& held_out, const Array& times, SparseImputer& imputer);

/// Allows for what those rows cannot show, in an imputer of so many: the graph was learned from them too, and
/// in a series they are like the rows around them.
void allow_for_few_rows(Index rows, SparseImputer& imputer);

/// A slow series holds few independent rows but many innovations, so its correlations lean towards theirs.
void lean_on_innovations(Index rows, SparseImputer& imputer);

}  // namespace figlearn
