#pragma once

#include <algorithm>
#include <functional>
#include <limits>

#include "learn/plus/laplace.hpp"
#include "learn/plus/trust_region.hpp"

namespace figlearn::plus {

/// What the candidates of one fit share.
struct SharedState {
  ConjugateGradients solver;
  VariancePenalties penalties;
  /// Called before each eigendecomposition.
  std::function<void()> tick;
};

/// A filter and a posterior over graphs, as they improve from one start. It keeps its weights in the units in
/// which a non-edge is 0 and an edge 1.
///
/// A round makes Laplace's approximation at the current weights, lets the edge prior turn its cavities into
/// probabilities, and takes a step. Rounds throw Breakdown.
class Candidate {
 public:
  /// `smoothing` is that of the filter's prior.
  Candidate(Sample sample, Array start, double smoothing);

  /// Rounds under one Gaussian prior for all pairs, which find the filter, the scale and the density.
  void run_empirical_bayes(SharedState& shared);

  /// Rounds that feed each pair's posterior back as its Gaussian prior, with one precision for all, as in
  /// vector approximate message passing (Rangan, Schniter and Fletcher, 2019).
  void run_expectation_propagation(SharedState& shared);

  /// The negative log evidence, but for a constant. It is the worse of two rounds, in case they oscillate.
  double cost() const { return std::max(cost_, previous_cost_); }

  const EdgePosterior& edges() const { return edges_; }
  const EdgePrior& edge_prior() const { return edge_prior_; }
  const FittedModel& model() const { return model_; }
  /// The mean precision of the last cavities.
  double information() const { return information_; }

 private:
  LaplaceFit next_fit(FilterInStep filter, SharedState& shared);
  /// Returns how far the probabilities moved, relative to their sum.
  double update_edges(const LaplaceFit& fit, const VariancePenalties& penalties);
  void match_moments(const Cavity& cavity);
  void normalise();
  double gain_per_pair() const { return (previous_cost_ - cost_) / weights_.size(); }

  Sample sample_;
  FilterPrior filter_prior_;
  Array weights_;
  GaussianPrior prior_;
  EdgePrior edge_prior_;
  EdgePosterior edges_;
  FittedModel model_;
  TrustRegion trust_region_;
  double information_ = 0;
  double cost_ = std::numeric_limits<double>::infinity();
  double previous_cost_ = cost_;
};

}  // namespace figlearn::plus
