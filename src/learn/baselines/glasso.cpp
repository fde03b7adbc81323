#include "learn/baselines/glasso.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "graph/pairs.hpp"
#include "learn/baselines/correlation.hpp"
#include "learn/baselines/methods.hpp"
#include "learn/baselines/selection.hpp"
#include "linalg/cholesky.hpp"

namespace figlearn::baselines {
namespace {

/// Block coordinate ascent on the dual, whose unknown W is Θ⁻¹ and has a diagonal of ones.
class GraphicalLasso {
 public:
  GraphicalLasso(const Matrix& covariance, double penalty)
      : target_(correlations(covariance)),
        // Within ρ of R, and positive definite even where R is singular.
        fitted_(with_ridge((1 - penalty) * target_, 1)),
        coefficients_(Matrix::Zero(target_.rows(), target_.rows())),
        rho_(penalty * target_.cwiseAbs().maxCoeff()) {}

  /// Regresses node u on the others with the lasso, by coordinate descent. Returns the largest change in W.
  double update_node(Index u, double tolerance) {
    constexpr int max_sweeps = 1000;
    auto beta = coefficients_.row(u);
    Vector image = fitted_ * beta.transpose();
    double largest = unbounded;
    for (int sweep = 0; sweep < max_sweeps && largest > tolerance; ++sweep) {
      largest = 0;
      for (Index i = 0; i < beta.size(); ++i) {
        const double unpenalised = target_(u, i) - image[i] + beta[i];
        const double change = unpenalised - std::clamp(unpenalised, -rho_, rho_) - beta[i];
        if (i == u || change == 0) continue;
        beta[i] += change;
        cblas_daxpy(static_cast<int>(beta.size()), change, &fitted_(i, 0), 1, image.data(), 1);
        largest = std::max(largest, std::abs(change));
      }
    }
    image[u] = 1;
    largest = (image.transpose() - fitted_.row(u)).cwiseAbs().maxCoeff();
    fitted_.row(u) = image;
    fitted_.col(u) = image;
    return largest;
  }

  /// Θ, from the regressions, which leave exact zeros in it.
  Matrix precision() const {
    const Array residual_variances = 1 - coefficients_.cwiseProduct(fitted_).rowwise().sum().array();
    const Matrix rows = with_ridge(-coefficients_, 1).array().colwise() / residual_variances;
    return (rows + rows.transpose()) / 2;
  }

  /// How far Θ⁻¹ - R lies from a subgradient of the penalty.
  double violation(const Matrix& theta) const {
    const auto factor = Cholesky::of(theta);
    if (!factor) return unbounded;
    const Matrix gap = with_ridge(factor->inverse() - target_, -1);
    const Array gaps = pairs_of(gap);
    const Array signs = pairs_of(theta).sign();
    const double off_diagonal =
        (signs == 0).select(gaps.abs() - rho_, (gaps - rho_ * signs).abs()).maxCoeff();
    return std::max(off_diagonal, gap.diagonal().cwiseAbs().maxCoeff());
  }

 private:
  /// R, without its diagonal.
  Matrix target_;
  Matrix fitted_;
  /// Row u holds node u's regression on the others.
  Matrix coefficients_;
  double rho_;
};

Estimate fit_glasso(const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  const auto solve = [&](double penalty, const Stopping& stopping, Monitor& solving) {
    const Solution precision = solve_glasso(problem.moments.covariance, penalty, stopping, solving);
    return Solution{-correlations(precision.matrix), precision.violation};
  };
  return select_along_path(problem.moments, parameters, solve, monitor);
}

}  // namespace

Solution solve_glasso(const Matrix& covariance, double penalty, const Stopping& stopping, Monitor& monitor) {
  GraphicalLasso lasso(covariance, penalty);
  Solution solution{{}, unbounded};
  // Early regressions need not be exact, but rough ones can leave W indefinite.
  double accuracy = 1e-3 * penalty;
  for (std::size_t cycle = 0; cycle < stopping.iterations && solution.violation > stopping.tolerance;
       ++cycle) {
    double change = 0;
    for (Index u = 0; u < covariance.rows(); ++u) {
      monitor.step(share_done(solution.violation, stopping));
      change = std::max(change, lasso.update_node(u, accuracy));
    }
    solution.matrix = lasso.precision();
    solution.violation = lasso.violation(solution.matrix);
    if (change < 1e-14) break;
    accuracy = std::max(1e-15, std::min(accuracy, 0.01 * change));
  }
  return solution;
}

Method glasso_method() {
  return {"glasso", "the graphical lasso's partial correlations",
          solver_options({numbers_option("penalties", {0.5, 0.3, 0.15, 0.07, 0.03}, {1e-6, 1},
                                         "the penalties to pick from; 1 leaves no edge"),
                          sign_option()},
                         1e-4),
          fit_glasso, [](std::size_t nodes, const Parameters&) { return dense_cost(nodes, 4e-7); }};
}

}  // namespace figlearn::baselines
