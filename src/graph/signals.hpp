#pragma once

#include "graph/filters/filter.hpp"
#include "linalg/eigensolver.hpp"
#include "stats/random.hpp"

namespace figlearn {

Matrix white_noise(std::size_t samples, std::size_t nodes, Random& random);

/// With `absolute`, a negative weight adds to the degrees too: the signed Laplacian (Kunegis et al., 2010).
enum class Degrees { plain, absolute };

/// The Laplacian's spectrum, with eigenvalues that are zero but for rounding set to zero.
Spectrum graph_spectrum(const Matrix& weights, Degrees degrees = Degrees::plain);

/// The signals X = Z h(L), one a row.
Matrix filtered_signals(const Matrix& noise, const Spectrum& graph, const Filter& filter);

/// Adds white noise whose standard deviation is `level` times the signals' root mean square.
void add_measurement_noise(Matrix& signals, double level, Random& random);

}  // namespace figlearn
