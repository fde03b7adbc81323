#pragma once

#include "base/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn::changes {

/// Consecutive rows without their level, cycles, autocorrelation and volatility, so that only a change of
/// graph changes their correlations. Outliers and the readings of a stuck sensor become gaps.
Matrix residuals_of(Matrix rows, Monitor& monitor);

}  // namespace figlearn::changes
