#pragma once

#include <map>

#include "learn/baselines/frequencies.hpp"
#include "learn/baselines/minimise.hpp"
#include "learn/method.hpp"

namespace figlearn::baselines {

/// The one rule by which every fair baseline picks its penalty, its sign and its threshold: of all the
/// graphs that its scores give, keep the one under which the signals are likeliest, whatever the filter.
class Selection {
 public:
  /// Reads the options of `selection_options`. From `screened_from` nodes on, an offer is judged only at the
  /// threshold that `rough_gain` finds, if it might win, and the best offer then near that.
  Selection(const Moments& moments, const Parameters& parameters, Index screened_from = 400);

  /// Tries thresholds on the pairs' scores, with each sign that the option `sign` allows, if there is one.
  /// Only a pair with a positive score can be an edge.
  void offer(const Matrix& scores, Monitor& monitor);

  /// Gives the pairs' scores for a penalty.
  using Solver = std::function<Solution(double penalty, const Stopping& stopping, Monitor& monitor)>;

  /// Offers the solution at each of the option `penalties`, and warns if one stops short of `tolerance`.
  void offer_path(const Solver& solve, Monitor& monitor);

  /// Of all that was offered.
  const Estimate& best(Monitor& monitor);
  /// For scores that are correlations, before any is offered. It costs a matrix or two.
  void keep_signs() { keeps_signs_ = true; }
  /// The same, with the edges' details if the signs were kept, and a finding if one sign was passed over.
  Estimate best_with_signs(Monitor& monitor);

  const Matrix& centred() const { return centred_; }

 private:
  /// Near the one that gives `start` edges, or everywhere if that is 0.
  void search_thresholds(const Matrix& scores, std::size_t start, Monitor& monitor);
  /// Tries the threshold that is roughly the best. False if all have to be tried.
  bool screen(const Matrix& scores);
  /// A graph's charged log-likelihood above the empty graph's, times 2/M.
  double gain_of(const Matrix& adjacency);
  /// Keeps the graph if it is the best so far, and returns its gain.
  double try_threshold(const Matrix& scores, double threshold);
  /// The first such offer is judged only once it has a rival.
  void try_given_threshold(const Matrix& scores, double threshold);

  Index signals_;
  Index screened_from_;
  Parameters parameters_;
  Matrix centred_;
  /// Empty on few nodes.
  SingleMatrix single_centred_;
  std::size_t max_edges_;
  double empty_misfit_;
  double best_gain_ = -unbounded;
  Estimate best_;
  bool keeps_signs_ = false;
  Matrix signed_scores_;
  /// The best threshold was found by `rough_gain` alone.
  bool is_rough_ = false;
  double best_rough_gain_ = 0;
  /// The gains of the graphs that were judged, on many nodes.
  std::map<std::vector<NodePair>, double> judged_;
};

/// The best estimate from one path of penalties.
Estimate select_along_path(const Moments& moments, const Parameters& parameters,
                           const Selection::Solver& solve, Monitor& monitor);

/// A method's own options, followed by `threshold` and `max_density`.
std::vector<Option> selection_options(std::vector<Option> own);

/// Those of a method that solves a convex problem: also `tolerance` and `iterations`.
std::vector<Option> solver_options(std::vector<Option> own, double tolerance);

Option sign_option();

}  // namespace figlearn::baselines
