#pragma once

// The missing-value experiment of Minder et al., "FiGLearn" (2020): learn from most of the rows, hide most of
// the values of the others, and measure how well each estimator restores them.

#include <cstdint>
#include <vector>

#include "model/errors.hpp"
#include "model/training.hpp"

namespace figlearn {

struct HoldoutDesign {
  double held_out_share = 0.05;
  double known_share = 0.1;
  std::uint64_t seed = 0;
  /// Whether to leave out every row that has a gap, as the paper does.
  bool complete_rows_only = false;
};

struct Holdout {
  Training training;
  /// The rows that were held out and scored, and the values hidden in them.
  std::size_t rows = 0;
  std::size_t hidden_values = 0;
  /// Those that `complete_rows_only` left out.
  std::size_t incomplete_rows = 0;
  /// One for each estimator, in their order.
  std::vector<EstimatorError> errors;
  /// Rows as the blend filled them.
  std::vector<Example> examples;
};

/// Streams the table, like `train`.
Holdout run_holdout(const Observations& table, const Learner& learner, const HoldoutDesign& design,
                    StageMonitor& monitor);

}  // namespace figlearn
