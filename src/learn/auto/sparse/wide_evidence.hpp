#pragma once

#include "learn/auto/sparse/patches.hpp"
#include "learn/auto/sparse/wide_examination.hpp"
#include "learn/sparse_method.hpp"

namespace figlearn::automatic {

/// All that the sparse path reads from the rows.
struct WideEvidence {
  /// Without its columns.
  WideExamination examination;
  /// As good as independent.
  double rows = 0;
  /// What a pair had to reach in a screening, in standard errors.
  double screen_score = 0;
  Index lag_reach = 0;
  /// Whether a probe found no lag, so that only some of the nodes were tried as leaders.
  bool are_lags_sampled = false;
  CandidatePairs pairs;
  PatchMeasures measures = {};
};

/// Screens the pairs by their correlations, again by those of what each node's partners leave of it, and at
/// lags. Then it measures the candidates in their patches. The table must outlive the result.
WideEvidence gather_evidence(const SparseProblem& problem, std::optional<Index> max_lag,
                             StageMonitor& monitor);

}  // namespace figlearn::automatic
