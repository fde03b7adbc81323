#pragma once

#include "linalg/single.hpp"
#include "model/sparse/imputer_model.hpp"

namespace figlearn {

/// Sets the imputer's spreads, by hiding and filling values of rows that it was not fitted to. Those and
/// their times are as `BlockFiller` takes them.
void calibrate_intervals(const SingleMatrix& held_out, const Array& times, SparseImputer& imputer);

}  // namespace figlearn
