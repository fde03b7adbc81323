#pragma once

// Chooses the blend's weight and the noise by the error that they make on rows that neither covariance has
// seen. The blend is shrinkage towards a structured target, as in Ledoit and Wolf (2004), with the graph
// model as the target. The best choice depends on how much of a row is known, so there is one for each of
// three shares.

#include <vector>

#include "model/validation.hpp"

namespace figlearn {

/// The noise that only keeps a covariance positive definite.
inline constexpr double least_noise = 1e-8;

/// In the order of their known shares. For a model that is likely to fit, the search starts at the model
/// alone.
std::vector<Tuning> tune(const std::vector<Fold>& folds, Monitor& monitor, bool model_fits = false);

}  // namespace figlearn
