#pragma once

#include "learn/baselines/minimise.hpp"

namespace figlearn::baselines {

/// Divides by the mean and returns it. What is left is at least a tiny positive number, so that two equal
/// signals are merely very close.
inline double normalise_distances(Array& distances) {
  constexpr double closest = 1e-8;
  const double mean = distances.mean();
  if (mean > 0) distances = (distances / mean).max(closest);
  return mean;
}

/// The weights divided by Σw² / Σw, which makes a typical edge 1 however many pairs are near 0.
inline Solution with_unit_edges(Solution weights) {
  const double squares = weights.matrix.squaredNorm();
  if (squares > 0) weights.matrix *= weights.matrix.sum() / squares;
  return weights;
}

}  // namespace figlearn::baselines
