#pragma once

#include "learn/auto/features.hpp"
#include "learn/auto/sparse/shared_model.hpp"
#include "learn/auto/sparse/wide_evidence.hpp"

namespace figlearn::automatic {

/// One end's view of its pair, in standard errors.
class EndScores {
 public:
  EndScores(const SingleMatrix& measures, Index end, double rows);

  double of(EndMeasure measure) const;
  /// The weaker of the two measures at the lag, or 0 if their signs differ.
  double at_lag() const;

 private:
  Eigen::Array<float, 1, end_measures> measures_;
  double precision_;
};

SharedEvidence shared_evidence(const WideEvidence& evidence);

/// What the classifier is shown. It is the same from either end of a pair.
class WideFeatures {
 public:
  /// The arguments must outlive this object.
  WideFeatures(const WideEvidence& evidence, const SharedEvidence& scores, const SharedModel& model);

  /// The ends of a tile's nodes whose partner has the greater number.
  Indices leading_ends(Index tile) const;
  Features of(const Indices& ends) const;
  /// By the classifier.
  Array probabilities(const Indices& ends) const;

 private:
  struct LikelyEdge {
    Node node;
    Node partner;
    float chance;
    float correlation;
  };

  /// The expected number of common neighbours, and the correlation that passes through them.
  std::pair<double, double> two_step_paths(Index end) const;
  void describe_table();

  const WideEvidence& evidence_;
  const SharedEvidence& scores_;
  const SharedModel& model_;
  /// The logarithm of the nodes over the most that the classifier has seen, or 0.
  double dilution_;
  /// For each end: its node, and how it stands there and at the other node.
  std::vector<Node> nodes_;
  SingleMatrix standing_;
  SingleMatrix their_standing_;
  /// Of the whole graph, by node and partner.
  std::vector<LikelyEdge> likely_;
  Indices likely_starts_;
  Vector of_table_;
};

}  // namespace figlearn::automatic
