#pragma once

// The missing-value experiment of Minder et al., "FiGLearn" (2020): learn from most of the rows, hide most of
// the values of the others, and measure how well each estimator restores them.

#include <cstdint>

#include "model/fill_record.hpp"
#include "model/training.hpp"
#include "stats/series/gap_kinds.hpp"

namespace figlearn {

struct HoldoutDesign {
  /// Of the rows, or with `hidden` of the values.
  double held_out_share = 0.05;
  double known_share = 0.1;
  std::uint64_t seed = 0;
  /// Whether to leave out every row that has a gap, as the paper does.
  bool complete_rows_only = false;
  /// If set, no row is held out. Values are hidden among the first rows, the model learns from all that is
  /// left, and they are filled as `impute` would. The last yardstick is a straight line between the known
  /// values.
  std::optional<series::GapKind> hidden = std::nullopt;
};

struct Holdout {
  Training training;
  /// The rows that were held out and scored, and the values hidden in them.
  std::size_t rows = 0;
  std::size_t hidden_values = 0;
  /// Those that `complete_rows_only` left out.
  std::size_t incomplete_rows = 0;
  /// The errors of each estimator in turn, and the examples of the first.
  FillReport fills;
};

/// Streams the table, like `train`.
Holdout run_holdout(const Observations& table, const Learner& learner, const HoldoutDesign& design,
                    StageMonitor& monitor);

}  // namespace figlearn
