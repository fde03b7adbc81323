#include "stats/series/autoregression.hpp"

#include <algorithm>
#include <numeric>

#include "linalg/functions.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"

namespace figlearn::series {
namespace {

// Tuned by the error of fills, on simulations and on eight real series.
constexpr Index neighbour_count = 6;
constexpr double near_share = 0.05;  // of the penalty, for a neighbour
constexpr double lag_decay = 2;      // by which a coefficient is expected to fall from lag to lag
constexpr double ridge_share = 0.7;  // of the innovations' partial variances, for each node per row
// The penalty is 3 · 10^k for each node per row.
constexpr int least_penalty = -4;
constexpr int greatest_penalty = 2;
constexpr double own_share = 1e-4;  // of the penalty, for a node's own past. Guard.

/// The covariance of so many rows, with a share of each node's variance given the others added to its own.
/// Unlike a share of the whole variance, that leaves nearly exact relations among the nodes intact.
Matrix with_partial_ridge(const Matrix& covariance, double rows) {
  const double share = ridge_share * covariance.rows() / rows;
  const Array variances = covariance.diagonal().array().max(1e-12);
  Array ridge = std::min(share, 1.0) * variances;
  Matrix raised = covariance;
  for (int step = 0;; ++step) {
    raised.diagonal() = (1 + 1e-8) * variances + ridge;
    if (step == 3) return raised;
    ridge = (share / Gaussian(raised).precision().diagonal().array()).min(variances);
  }
}

struct RidgeFit {
  /// A row for each node.
  Matrix coefficients;
  Matrix covariance;
  double log_determinant = 0;
};

/// The regressors are scaled to a variance of 1 at the first lag, and less at the others.
class RidgeProblem {
 public:
  RidgeProblem(const Matrix& products, double runs, const std::vector<Indices>& near)
      : near_(near), runs_(runs), n_(std::ssize(near)), size_(products.rows() - n_) {
    scales_ = products.diagonal().head(size_).array().max(1e-12).rsqrt();
    for (Index k = n_; k < size_; k += n_) scales_.head(k) /= lag_decay;
    past_ = products.topLeftCorner(size_, size_).array() * outer_products(scales_);
    cross_ = products.bottomLeftCorner(n_, size_) * scales_.matrix().asDiagonal();
    present_ = products.bottomRightCorner(n_, n_);
  }

  RidgeFit solve(int power) const {
    const double penalty = 3 * std::pow(10, power) * n_ / runs_;
    const Matrix inverse = Gaussian(with_ridge(past_, penalty)).precision();
    const Matrix square = gram(inverse);
    Matrix coefficients = cross_ * inverse;
    Array fitted = Array::Constant(n_, size_ - penalty * inverse.trace());
    // Each node takes most of the penalty off a few regressors again, by Woodbury's identity.
    in_parallel(n_, [&](Index j) {
      const Indices own = regressors_near(j);
      Array relief = Array::Constant(std::ssize(own), (1 - near_share) * penalty);
      relief.head(size_ / n_) = (1 - own_share) * penalty;
      const Matrix local = inverse(own, own);
      const Matrix middle = Gaussian(Matrix(Vector(1 / relief).asDiagonal()) - local).precision();
      const Vector step = middle * Vector(coefficients(j, own));
      for (Index k = 0; k < step.size(); ++k) coefficients.row(j) += step[k] * inverse.row(own[k]);
      fitted[j] += (relief * (local + Matrix(local * middle) * local).diagonal().array()).sum() -
                   penalty * middle.cwiseProduct(square(own, own)).sum();
    });
    const Matrix explained = Matrix(2 * cross_ - coefficients * past_) * coefficients.transpose();
    Matrix residual = present_ - (explained + explained.transpose()) / 2;
    // Where the past explains all, as in straight lines, only rounding is left, which may be negative.
    residual.diagonal() += 1e-10 * present_.diagonal();
    const Array inflation = 1 / (1 - fitted / runs_).max(0.05);
    Matrix covariance = with_partial_ridge(residual.array() * outer_products(inflation), runs_);
    const double log_determinant = Cholesky::of(covariance).value().log_determinant();
    return {coefficients * scales_.matrix().asDiagonal(), std::move(covariance), log_determinant};
  }

 private:
  /// The node's own come first.
  Indices regressors_near(Index j) const {
    Indices regressors;
    for (const Index node : near_[j]) {
      for (Index first = 0; first < size_; first += n_) regressors.push_back(first + node);
    }
    return regressors;
  }

  const std::vector<Indices>& near_;
  double runs_;
  Index n_;
  Index size_;
  Array scales_;
  Matrix past_;
  Matrix cross_;
  Matrix present_;
};

/// Slows a model that would grow without bound, so that a forecast cannot.
void keep_stable(Matrix& coefficients) {
  constexpr int steps = 400;  // of power iteration, after as many that let the faster modes die
  const Index n = coefficients.rows();
  Vector state = Vector::Ones(coefficients.cols());
  double log_growth = 0;
  for (int step = -steps; step < steps; ++step) {
    const Vector next = coefficients * state;
    state.head(state.size() - n) = Vector(state.tail(state.size() - n));
    state.tail(n) = next;
    const double size = state.norm();
    if (!(size > 1e-100)) return;
    state /= size;
    if (step >= 0) log_growth += std::log(size) / steps;
  }
  for (Index end = coefficients.cols(); end > 0 && log_growth > 0; end -= n)
    coefficients.leftCols(end) *= std::exp(-log_growth);
}

}  // namespace

NeighbourRidge::NeighbourRidge(const Matrix& weights) : near_(weights.rows(), Indices(weights.rows())) {
  for (Index j = 0; j < weights.rows(); ++j) {
    Indices& nodes = near_[j];
    std::iota(nodes.begin(), nodes.end(), 0);
    std::swap(nodes[0], nodes[j]);
    std::sort(nodes.begin() + 1, nodes.end(),
              [&](Index a, Index b) { return weights(j, a) > weights(j, b); });
    nodes = Indices(nodes.begin(), nodes.begin() + std::min(1 + neighbour_count, weights.rows()));
  }
}

Autoregression NeighbourRidge::fit(const Matrix& products, double runs) {
  const RidgeProblem problem(products, runs, near_);
  RidgeFit best = problem.solve(penalty_);
  const int start = penalty_;
  for (const int way : {1, -1}) {
    while (penalty_ + way >= least_penalty && penalty_ + way <= greatest_penalty) {
      RidgeFit next = problem.solve(penalty_ + way);
      if (next.log_determinant >= best.log_determinant) break;
      best = std::move(next);
      penalty_ += way;
    }
    if (penalty_ != start) break;
  }
  keep_stable(best.coefficients);
  const Index n = best.covariance.rows();
  return {std::move(best.coefficients), std::move(best.covariance), products.bottomRightCorner(n, n)};
}

Autoregression with_order(Autoregression model, Index order) {
  Matrix coefficients = Matrix::Zero(model.nodes(), order * model.nodes());
  coefficients.rightCols(model.coefficients.cols()) = model.coefficients;
  model.coefficients = std::move(coefficients);
  return model;
}

}  // namespace figlearn::series
