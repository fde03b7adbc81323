#pragma once

#include <functional>
#include <span>

#include "learn/method.hpp"

namespace figlearn::baselines {

struct Stopping {
  /// The most by which the optimality conditions may be violated.
  double tolerance = 1e-6;
  std::size_t iterations = 10'000;
};

/// A convex problem's solution, as a graph or a precision matrix.
struct Solution {
  Matrix matrix;
  /// Of the optimality conditions, without units.
  double violation = 0;
};

/// Returns the value at x, and fills in the gradient.
using Objective = std::function<double(const Array& x, Array& gradient)>;

/// Moves x to the minimum of a smooth convex function over x ≥ 0, by TAO's bounded quasi-Newton method.
/// Returns the violation there: the largest |gradient| of a positive entry, or -gradient of a zero one.
double minimise_nonnegative(const Objective& objective, Array& x, const Stopping& stopping, Monitor& monitor);

/// The share of a solver's work that is done, if its violation falls geometrically from 1.
double share_done(double violation, const Stopping& stopping);

}  // namespace figlearn::baselines
