#pragma once

#include "learn/method.hpp"
#include "learn/plus/sparse/settled_graph.hpp"
#include "learn/varying_nodes.hpp"

namespace figlearn::plus {

// docs/figlearn-plus.md explains the method. Each constant in this folder says where its value came from:
//
//   tuned    by the F1 on simulations of the benchmark's graph models and filters, drawn with other seeds
//   derived  from the model
//   guard    against overflow, rounding or endless loops; only its order of magnitude was chosen
//   budget   to save time where more work seldom changes the answer

inline constexpr std::string_view hubs_warning =
    "Some nodes vary as little as large hubs do, whose edges are too faint for these signals. Many of those "
    "may "
    "be missing or misplaced, so the expected precision and recall are too hopeful. Gather more rows.";

/// Below this `confidence`, a warning is due. A round number, which affects no result.
inline constexpr double doubtful_confidence = 0.95;

struct GraphFit {
  Estimate estimate;
  /// Of each pair, whatever the estimate's weights are.
  Matrix probabilities;
  /// The share of the weights' variance that is neither edges nor sampling noise; 1 if nothing was fitted.
  double background_share = 1;
  /// The posterior probability of the filter's trend.
  double confidence = 0;
  /// Whether `hubs_warning` is due.
  bool misses_hubs = false;
};

/// Learns a graph and a filter by approximate Bayesian inference in the model x ~ N(0, h(L)²) of Minder et
/// al. (2020). It alone chooses between the shortcut for many nodes and the full search.
class GraphSearch {
 public:
  /// The estimate's weights are edge probabilities or, if `weighted`, expected weights in units of the mean
  /// edge. The moments must outlive this object. `claim_memory` is a `Problem`'s.
  GraphSearch(const Moments& moments, bool weighted, std::function<void()> claim_memory = nullptr);

  GraphFit fit(Monitor& monitor);
  /// Without trying the shortcut.
  GraphFit search_in_full(Monitor& monitor) const;

  // For a caller that wants to check the shortcut's result before it does any other work.

  bool has_shortcut() const { return !weighted_ && has_many_nodes() && moments_.count >= 2; }
  /// Null if there is none, or it fails. It is tried only once.
  SettledGraph* shortcut(Monitor& monitor);
  /// Before any work that needs as much memory as the full search.
  void leave_shortcut(Monitor& monitor) const;

 private:
  bool has_many_nodes() const { return std::ssize(nodes_.kept) >= fewest_sparse_nodes; }

  const Moments& moments_;
  bool weighted_;
  std::function<void()> claim_memory_;
  VaryingNodes nodes_;
  bool has_tried_shortcut_ = false;
  std::optional<SettledGraph> settled_;
};

/// The smooth filter on the same graph that suits another covariance. Every node must vary.
std::optional<FittedFilter> refitted(FittedFilter filter, const Matrix& covariance, double signals);

Estimate estimate_of(const SettledGraph& graph, const VaryingNodes& nodes);

}  // namespace figlearn::plus
