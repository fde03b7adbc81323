#pragma once

#include "learn/plus/edge_prior.hpp"
#include "learn/plus/likelihood.hpp"
#include "learn/plus/sample.hpp"

namespace figlearn::plus {

/// The log prior of a density together with the filter that it implies, for densities even in log odds.
///
/// Weak signals fix only the product of the filter's slope and the weights' spread, and hardly its sign. The
/// density then fixes the elasticity |dφ / d log λ| at the mean degree, of which more is known: it is about
/// the step in φ from the constant vector, at λ = 0, to the other eigenvectors.
///
/// The shapes behind it are those of the benchmark's filters: heat kernels, high-pass filters, inverse
/// powers. `information` is the mean precision of the cavities.
double log_hyperprior(const EdgePrior& prior, double information, const FilterValues& filter,
                      const Sample& sample);

}  // namespace figlearn::plus
