#include "learn/baselines/cgl.hpp"

#include <algorithm>
#include <numeric>

#include "graph/pairs.hpp"
#include "learn/baselines/methods.hpp"
#include "learn/baselines/scaling.hpp"
#include "learn/baselines/selection.hpp"
#include "linalg/cholesky.hpp"

namespace figlearn::baselines {
namespace {

/// Factors L + 11ᵀ/n. A line search may try a disconnected graph, whose objective is infinite; the least
/// ridge that the factorisation needs makes it merely large.
Cholesky factor_laplacian(const Matrix& laplacian) {
  if (!laplacian.allFinite()) throw std::runtime_error("the Laplacian's solver diverged");
  for (double ridge = 1e-12;; ridge *= 100) {
    auto factor = Cholesky::of(with_ridge(laplacian.array() + 1.0 / laplacian.rows(), ridge));
    if (factor) return *std::move(factor);
  }
}

Estimate fit_cgl(const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  const auto solve = [&](double penalty, const Stopping& stopping, Monitor& solving) {
    return solve_cgl(problem.moments.covariance, penalty, stopping, solving);
  };
  return select_along_path(problem.moments, parameters, solve, monitor);
}

}  // namespace

Solution solve_cgl(const Matrix& k, double penalty, const Stopping& stopping, Monitor& monitor) {
  const Index n = k.rows();
  Array costs = pair_distances(k);
  const double unit = normalise_distances(costs);
  if (unit <= 0) return {Matrix::Zero(n, n), 0};
  costs = (costs + penalty) / (1 + penalty);

  // The unknowns are weight times cost. At the optimum an edge's effective resistance equals its cost, so
  // in them the Hessian's diagonal is 1, and the gradient is a relative error.
  const auto objective = [&](const Array& x, Array& gradient) {
    const Cholesky factor = factor_laplacian(laplacian_of_pairs(x / costs, n));
    gradient = 1 - pair_distances(factor.inverse()) / costs;
    return x.sum() - factor.log_determinant();
  };
  Array x = Array::Constant(costs.size(), 2.0 / n);
  const double violation = minimise_nonnegative(objective, x, stopping, monitor);
  return {matrix_of_pairs(x / costs / (unit * (1 + penalty)), n), violation};
}

Option cgl_penalty_option() {
  return numbers_option("penalties", {0}, {0, 1e6}, "the penalties on the sum of the weights to pick from");
}

Method cgl_method() {
  return {"cgl", "the maximum-likelihood combinatorial graph Laplacian",
          solver_options({cgl_penalty_option()}, 1e-6), fit_cgl,
          [](std::size_t nodes, const Parameters&) { return dense_cost(nodes, 1e-7); }};
}

}  // namespace figlearn::baselines
