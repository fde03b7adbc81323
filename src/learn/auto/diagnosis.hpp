#pragma once

#include "learn/method.hpp"
#include "stats/outliers.hpp"

namespace figlearn::automatic {

/// With fewer, no correlation short of 1 is evidence.
inline constexpr Index fewest_rows = 8;

/// What `auto` saw in a table, and did about it.
struct Diagnosis {
  /// Those that were read, and those that only repeated others.
  Index rows = 0;
  Index repeated_rows = 0;
  Index interpolated_cells = 0;
  /// In the problem's rows and nodes.
  std::vector<Outlier> outliers = {};
  bool reads_ranks = false;
  bool has_far_rows = false;
  bool has_constant_sum = false;
  bool has_near_copies = false;

  /// The node by which rows that are no series were sorted.
  std::optional<Index> sort_key = {};
  bool is_series = false;
  /// As the values have them, and as the statistics of the graph do.
  double independent_rows = 0;
  double effective_rows = 0;
  /// Of the changes that the graph was read from, or 0 for the rows themselves.
  Index span = 0;
  /// Of the cycles that were taken out, in rows.
  std::vector<double> periods = {};
  Index lag_reach = 0;

  bool has_common_cause = false;
  bool follows_filter = false;
  bool is_filter_in_doubt = false;
  bool misses_hubs = false;

  /// It took the sparse path, tried only some nodes at a lag, or found more neighbours than that path suits.
  bool is_sparse = false;
  bool are_lags_sampled = false;
  bool is_crowded = false;
  /// On that path: two nodes of which one copies the other.
  std::optional<NodePair> copies = {};
};

struct Outcome {
  /// It has no findings or warnings yet.
  Estimate estimate;
  Diagnosis diagnosis;
};

/// The estimate, with the diagnosis put into sentences.
Estimate explained(Outcome outcome, const Problem& problem);
void explain(const Diagnosis& diagnosis, const SparseProblem& problem, SparseEstimate& estimate);

}  // namespace figlearn::automatic
