#pragma once

#include "learn/method.hpp"
#include "learn/plus/laplace.hpp"

namespace figlearn::plus {

struct ModelAverage {
  /// Averaged over the candidates by their evidence.
  Array probabilities;
  Array real_weights;
  /// The best candidate's model, and its posterior probability.
  FittedModel model;
  double confidence = 1;
  /// The share of its weights' variance that belongs to no edge.
  double background_share = 0;
};

/// Tries a falling and a rising filter, and if neither fits, filters with a peak. Nothing if all break down.
std::optional<ModelAverage> search_models(const Sample& sample, bool weighted, Monitor& monitor);

}  // namespace figlearn::plus
