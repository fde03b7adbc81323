#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::changes {

/// The peaks of the rows' spectrum in cycles a row, the highest first. The columns have mean 0 and about one
/// size, and may have gaps.
std::vector<double> cycle_frequencies(const Matrix& rows);

/// Each column's wave of that frequency, by least squares in overlapping stretches, so that its amplitude and
/// phase may drift. It has no gaps.
Matrix fitted_cycle(const Matrix& rows, double frequency);

}  // namespace figlearn::changes
