#pragma once

#include "learn/figlearn/guard.hpp"
#include "learn/figlearn/halves.hpp"
#include "learn/figlearn/profile.hpp"
#include "learn/figlearn/settings.hpp"

namespace figlearn::wasserstein {

/// The alternating descent of Minder, Farsijani, Shah, El Gheche and Frossard, "FiGLearn: Filter and Graph
/// Learning using Optimal Transport" (2020).
class Descent {
 public:
  Descent(const Settings& settings, std::size_t nodes, Monitor& monitor, Profile& profile);

  /// Leaves the filter, and the graph's kept weights, at the iteration of least loss. Throws
  /// std::runtime_error if the loss stops being finite.
  void run(GraphHalf& graph, FilterHalf& filter);

  /// Of each iteration of every run.
  const std::vector<double>& losses() const { return losses_; }
  /// Less than the settings' if the guard has lowered it.
  double lowest_filter_rate() const { return guard_.lowest_rate(); }

 private:
  double fit_filter(FilterHalf& filter, const Projection& projection);

  const Settings& settings_;
  std::size_t planned_;
  Monitor& monitor_;
  Profile& profile_;
  RateGuard guard_;
  std::vector<double> losses_;
};

}  // namespace figlearn::wasserstein
