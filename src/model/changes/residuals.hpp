#pragma once

#include "learn/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn::changes {

/// Consecutive rows without their level, cycles, memory and loudness, so that only a change of graph changes
/// their correlations. Wild cells and the readings of a stuck sensor become gaps.
Matrix residuals_of(Matrix rows, Monitor& monitor);

}  // namespace figlearn::changes
