#pragma once

#include "learn/auto/sparse/candidate_pairs.hpp"

namespace figlearn::automatic {

// A node's patch is the node and its partners. `columns` are an examination's, and `rows` their effective
// count.

struct PatchResiduals {
  /// What is left of each own node after the few of its partners that predict it, with length 1.
  SingleMatrix values;
  /// Of all the nodes together.
  double predictors = 0;
};

/// A predictor must reach `entry_score`, in standard errors.
PatchResiduals patch_residuals(const Layout& layout, const SingleMatrix& columns,
                               const PartnerLists& partners, double rows, double entry_score,
                               Monitor& monitor);

/// What a node's patch says of one of its pairs.
enum EndMeasure : std::uint8_t {
  /// Correlations: plain, given the node's predictors, and given the one or three of those that weaken it
  /// most.
  plain_correlation,
  given_predictors,
  given_one,
  given_three,
  /// The same kind of number from two regressions on the whole patch: one that keeps the plain signs, and a
  /// ridge.
  concordant_weight,
  ridge_weight,
  /// The plain correlation and that given the predictors, with the partner at its lag.
  lagged_correlation,
  lagged_given_predictors,
  /// How much more than a Gaussian's they vary, since the two nodes are large or known in the same rows.
  tail_inflation,
  /// The partner's weight among the predictors, or else `given_predictors`.
  predictor_weight,
  end_measures
};

struct PatchMeasures {
  /// A row for each end, and one for its other end. A crowded patch leaves out its weakest partners, and
  /// their view then stands for both.
  SingleMatrix here;
  SingleMatrix there;
  /// Of each own node: the share of its variance that its predictors leave, and their number.
  Array unexplained;
  Array predictors;
};

/// The most predictors that a node may have.
Index most_patch_predictors(double rows);

PatchMeasures measure_patches(const CandidatePairs& pairs, const SingleMatrix& columns, double rows,
                              double entry_score, Monitor& monitor);

}  // namespace figlearn::automatic
