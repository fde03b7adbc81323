#pragma once

// The missing-value procedure of Minder, Farsijani, Shah, El Gheche and Frossard, "FiGLearn: Filter and Graph
// Learning using Optimal Transport" (2020): from white noise x, 1000 Adam steps on the mean of
// ((h(L) x)_i - y_i)² over the known positions i. The answer is h(L) x, which keeps its random start wherever
// the known values say nothing.

#include <span>

#include "linalg/matrix.hpp"
#include "stats/random.hpp"

namespace figlearn {

/// Fills the gaps of a row with mean zero.
void fill_by_descent(const Matrix& filter_matrix, Array& row, Random& random);

}  // namespace figlearn
