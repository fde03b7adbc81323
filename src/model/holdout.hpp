#pragma once

// The missing-value experiment of Minder et al., "FiGLearn" (2020): learn from most of the rows, hide most of
// the values of the others, and measure how well each estimator restores them.

#include <cstdint>
#include <vector>

#include "model/fill_record.hpp"
#include "model/training.hpp"
#include "stats/series/gap_kinds.hpp"

namespace figlearn {

/// Streams 1, 2, ... of a holdout's seed are the paper estimator's.
inline constexpr std::uint64_t row_stream = UINT64_MAX;
inline constexpr std::uint64_t mask_stream = UINT64_MAX - 1;

struct HoldoutDesign {
  /// Of the rows, or with `hidden` of the values.
  double held_out_share = 0.05;
  double known_share = 0.1;
  std::uint64_t seed = 0;
  /// Whether to leave out every row that has a gap, as the paper does.
  bool complete_rows_only = false;
  /// For `run_holdout_in_place`.
  std::optional<series::GapKind> hidden = std::nullopt;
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
  std::vector<Example> examples;
  std::optional<SeriesExample> series;

  /// Of one more estimator. The first gives the examples.
  void add(const FillPlan& plan, const FillRecord& record);
};

/// Streams the table, like `train`.
Holdout run_holdout(const Observations& table, const Learner& learner, const HoldoutDesign& design,
                    StageMonitor& monitor);

/// Hides values among the first rows, learns from all that is left, and fills them as `impute` would. The
/// last yardstick is a straight line between each node's known values.
Holdout run_holdout_in_place(const Observations& table, const Learner& learner, const HoldoutDesign& design,
                             StageMonitor& monitor);

}  // namespace figlearn
