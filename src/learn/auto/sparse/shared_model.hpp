#pragma once

#include "learn/auto/sparse/candidate_pairs.hpp"

namespace figlearn::automatic {

/// What all patches share, fitted to the table itself by empirical Bayes: how many edges nodes have, how
/// strong an edge is between nodes of given degrees, its usual sign, and how well a node's variance tells its
/// degree. Under a graph filter it tells it almost exactly.
struct SharedModel {
  /// For each end: the log odds of an edge, the part of them that its score gives, and the part that its own
  /// node gives.
  Eigen::ArrayXf log_odds;
  Eigen::ArrayXf evidence;
  Eigen::ArrayXf from_node;
  /// Of all the nodes, with their edges that are no candidates.
  Array degrees;

  /// The usual edge's expected score, the relative deviation of that among edges, and the power of the
  /// degrees by which it falls.
  double usual_score = 0;
  double score_spread = 0;
  double score_decay = 0;
  double positive_share = 0;
  /// The share of the variance of the nodes' log precisions that their degrees explain, and what they leave,
  /// over what sampling would.
  double degree_fit = 0;
  double degree_noise = 0;
  /// The expected edges among the candidates, and those that the screening missed.
  double listed_edges = 0;
  double missed_edges = 0;
};

struct SharedEvidence {
  /// For each end, the same at both: the pair's score in standard errors, and whether its link is positive.
  Array scores;
  Flags is_positive;
  /// Of each own node given its predictors, in its own units. A gap if it does not vary.
  Array log_precisions;
  double rows = 0;
  /// The score below which a pair is seldom a candidate.
  double screen_score = 0;
};

SharedModel fit_shared_model(const CandidatePairs& pairs, const SharedEvidence& evidence, Monitor& monitor);

}  // namespace figlearn::automatic
