#pragma once

#include "learn/baselines/minimise.hpp"

namespace figlearn::baselines {

/// Finds the precision matrix Θ that minimises tr(RΘ) - log det Θ + ρ Σ|Θᵢⱼ| over i ≠ j, where R is the
/// correlation matrix and ρ is `penalty` times the least ρ that leaves no edge: Friedman, Hastie and
/// Tibshirani, "Sparse inverse covariance estimation with the graphical lasso" (2008).
class GraphicalLasso {
 public:
  explicit GraphicalLasso(const Matrix& covariance);

  /// Starts from the last solution, if that was for a greater penalty.
  Solution solve(double penalty, const Stopping& stopping, Monitor& monitor);

 private:
  void start_at(double penalty);

  /// R, without its diagonal.
  Matrix target_;
  double greatest_;
  /// The dual's unknown W, which is Θ⁻¹ and has a diagonal of ones.
  Matrix fitted_;
  /// Row u holds node u's regression on the others.
  Matrix coefficients_;
  double penalty_ = 1;
};

}  // namespace figlearn::baselines
