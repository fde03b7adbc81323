#include "learn/baselines/smooth.hpp"

#include <algorithm>
#include <cmath>

#include "graph/pairs.hpp"
#include "learn/baselines/methods.hpp"
#include "learn/baselines/scaling.hpp"
#include "learn/baselines/selection.hpp"

namespace figlearn::baselines {
namespace {

Estimate fit_smooth(const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  const auto solve = [&](double penalty, const Stopping& stopping, Monitor& solving) {
    return with_unit_edges(solve_smooth(problem.moments.covariance, penalty, stopping, solving));
  };
  return select_along_path(problem.moments, parameters, solve, monitor);
}

}  // namespace

Solution solve_smooth(const Matrix& covariance, double penalty, const Stopping& stopping, Monitor& monitor) {
  const Index n = covariance.rows();
  Array costs = pair_distances(covariance);
  if (normalise_distances(costs) <= 0) return {Matrix::Zero(n, n), 0};
  costs *= 2 * penalty;

  // At the optimum 1/d ≤ cost + 2d for each of a node's pairs, so no degree lies below its knee. There -log d
  // goes on as a parabola, which keeps line searches finite.
  const Array knees = matrix_of_pairs(1 / (costs + 2), n).rowwise().maxCoeff();
  // The unknowns are weight times (1 + cost), in which the Hessian's diagonal is near 1.
  const auto objective = [&](const Array& x, Array& gradient) {
    const Array weights = x / (1 + costs);
    const Array degrees = degrees_of_pairs(weights, n);
    const Array held = degrees.max(knees);
    const Array below = 1 - degrees / held;
    gradient = (costs + 2 * weights - pair_sums((1 + below) / held)) / (1 + costs);
    return (weights * (costs + weights)).sum() + (below + below.square() / 2 - held.log()).sum();
  };
  Array x = Array::Constant(costs.size(), 2.0 / n);
  const double violation = minimise_nonnegative(objective, x, stopping, monitor);
  return {matrix_of_pairs(x / (1 + costs), n), violation};
}

Method smooth_method() {
  return {"smooth", "the graph on which the signals are smoothest",
          solver_options({numbers_option("penalties", {0.25, 0.5, 1, 2, 4}, {0, 1e6, true},
                                         "the weights of smoothness to pick from; more is sparser")},
                         1e-4),
          fit_smooth, [](std::size_t nodes, const Parameters&) { return dense_cost(nodes, 2e-7); }};
}

}  // namespace figlearn::baselines
