#include "learn/baselines/glasso.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "graph/pairs.hpp"
#include "learn/baselines/correlation.hpp"
#include "learn/baselines/methods.hpp"
#include "learn/baselines/selection.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/products.hpp"

namespace figlearn::baselines {
namespace {

/// The groups of nodes that correlations above ρ join. Θ has no entry between two of them (Witten, Friedman
/// and Simon, 2011), so each is a problem of its own.
std::vector<Indices> components_above(const Matrix& correlation, double rho) {
  std::vector<Indices> components;
  Flags is_reached = Flags::Zero(correlation.rows());
  for (Index first = 0; first < correlation.rows(); ++first) {
    if (std::exchange(is_reached[first], true)) continue;
    Indices nodes{first};
    for (std::size_t next = 0; next < nodes.size(); ++next) {
      for (Index j = first; j < correlation.rows(); ++j) {
        if (std::abs(correlation(nodes[next], j)) > rho && !std::exchange(is_reached[j], true))
          nodes.push_back(j);
      }
    }
    std::ranges::sort(nodes);
    components.push_back(std::move(nodes));
  }
  return components;
}

/// Block coordinate ascent on the dual, within one component.
class DualAscent {
 public:
  DualAscent(Matrix target, Matrix fitted, Matrix coefficients, double rho)
      : target_(std::move(target)),
        fitted_(std::move(fitted)),
        coefficients_(std::move(coefficients)),
        rho_(rho) {}

  const Matrix& fitted() const { return fitted_; }
  const Matrix& coefficients() const { return coefficients_; }

  Solution solve(double penalty, const Stopping& stopping, Monitor& monitor) {
    Solution solution{{}, unbounded};
    // Early regressions need not be exact, but rough ones can leave W indefinite.
    double accuracy = 1e-3 * penalty;
    double change = unbounded;
    for (std::size_t cycle = 1; cycle <= stopping.iterations && solution.violation > stopping.tolerance;
         ++cycle) {
      const double done = share_done(std::min(solution.violation, change), stopping);
      change = 0;
      for (Index u = 0; u < target_.rows(); ++u) {
        monitor.step(done);
        change = std::max(change, update_node(u, accuracy));
      }
      accuracy = std::max(1e-15, std::min(accuracy, 0.01 * change));
      // The check takes an inversion, and seldom passes while W still moves so much.
      if (change > 100 * stopping.tolerance && cycle < stopping.iterations) continue;
      solution.matrix = precision();
      solution.violation = violation(solution.matrix);
      if (change < 1e-14) break;
    }
    return solution;
  }

 private:
  /// Regresses node u on the others with the lasso, by coordinate descent. Returns the largest change in W.
  double update_node(Index u, double tolerance) {
    constexpr int max_sweeps = 1000;
    auto beta = coefficients_.row(u);
    Vector image = Vector::Zero(beta.size());
    const auto add_row = [&](Index i, double weight) {
      cblas_daxpy(static_cast<int>(beta.size()), weight, &fitted_(i, 0), 1, image.data(), 1);
    };
    for (Index i = 0; i < beta.size(); ++i) {
      if (beta[i] != 0) add_row(i, beta[i]);
    }
    double largest = unbounded;
    for (int sweep = 0; sweep < max_sweeps && largest > tolerance; ++sweep) {
      largest = 0;
      for (Index i = 0; i < beta.size(); ++i) {
        const double unpenalised = target_(u, i) - image[i] + beta[i];
        const double change = unpenalised - std::clamp(unpenalised, -rho_, rho_) - beta[i];
        if (i == u || change == 0) continue;
        beta[i] += change;
        add_row(i, change);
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

  Matrix target_;
  Matrix fitted_;
  Matrix coefficients_;
  double rho_;
};

Estimate fit_glasso(const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  GraphicalLasso lasso(problem.moments.covariance);
  const auto solve = [&](double penalty, const Stopping& stopping, Monitor& solving) {
    const Solution precision = lasso.solve(penalty, stopping, solving);
    return Solution{-correlations(precision.matrix), precision.violation};
  };
  Selection selection(problem.moments, parameters);
  if (problem.is_standardised) selection.keep_signs();
  selection.offer_path(solve, monitor);
  return selection.best_with_signs(monitor);
}

}  // namespace

GraphicalLasso::GraphicalLasso(const Matrix& covariance)
    : target_(correlations(covariance)), greatest_(target_.cwiseAbs().maxCoeff()) {}

void GraphicalLasso::start_at(double penalty) {
  if (penalty > penalty_ || fitted_.size() == 0) {
    penalty_ = 1;
    fitted_ = Matrix::Identity(target_.rows(), target_.rows());
    coefficients_.setZero(target_.rows(), target_.rows());
  }
  // A step towards R stays within ρ of it, and positive definite even where R is singular.
  const double kept = penalty / penalty_;
  fitted_ = kept * fitted_ + (1 - kept) * target_;
  fitted_.diagonal().setOnes();
  penalty_ = penalty;
}

Solution GraphicalLasso::solve(double penalty, const Stopping& stopping, Monitor& monitor) {
  start_at(penalty);
  const Index n = target_.rows();
  const double rho = penalty * greatest_;
  Solution whole{Matrix::Identity(n, n), 0};
  Matrix fitted = whole.matrix;
  double done = 0;
  for (const Indices& nodes : components_above(target_, rho)) {
    Portion portion(monitor, done / n, (done + nodes.size()) / n);
    done += nodes.size();
    if (nodes.size() == 1) continue;
    const auto among = [&](const Matrix& all) { return gathered(all, nodes, nodes); };
    DualAscent ascent(among(target_), among(fitted_), among(coefficients_), rho);
    const Solution own = ascent.solve(penalty, stopping, portion);
    whole.matrix(nodes, nodes) = own.matrix;
    whole.violation = std::max(whole.violation, own.violation);
    fitted(nodes, nodes) = ascent.fitted();
    coefficients_(nodes, nodes) = ascent.coefficients();
  }
  fitted_ = std::move(fitted);
  return whole;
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
