#include "learn/auto/pair_statistics.hpp"

#include <algorithm>
#include <numeric>

#include "graph/pairs.hpp"
#include "linalg/functions.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/forward_selection.hpp"

namespace figlearn::automatic {
namespace {

constexpr Index neighbours_tried = most_local / 2 - 1;  // of each end of a pair
constexpr Index most_given = 3;
constexpr Index most_predictors = 16;  // Budget.
constexpr double entry_level = 7;      // the χ² that admits a predictor. Tuned.

/// Schäfer and Strimmer's (2005) share of noise in the correlations. It is too much for the weak directions
/// once the rows are many, and then gives way.
double shrinkage_for(const Matrix& correlation, double rows) {
  const Array squares = pairs_of(correlation).square();
  const double noise_share = (1 - squares).square().sum() / rows / std::max(squares.sum(), 1e-300);
  return std::min({0.9, noise_share, 20 * squared(correlation.rows() / rows)}) + least_variance;
}

/// For each node, the others with the greatest statistics.
std::vector<Indices> strongest_neighbours(const Array& statistic, Index n) {
  const Matrix sizes = matrix_of_pairs(statistic.abs(), n);
  std::vector<Indices> neighbours(n);
  Indices others;
  for (Index i = 0; i < n; ++i) {
    others.resize(n);
    std::iota(others.begin(), others.end(), 0);
    std::erase(others, i);
    const auto end = others.begin() + std::min(neighbours_tried, n - 1);
    std::partial_sort(others.begin(), end, others.end(),
                      [&](Index a, Index b) { return sizes(i, a) > sizes(i, b); });
    neighbours[i].assign(others.begin(), end);
  }
  return neighbours;
}

using LocalMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, most_local, most_local>;
using LocalVector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_local, 1>;

/// Conditions the covariance on the node that leaves the first two with the least correlation, and returns
/// that. Without such a node it returns 1.
double condition_on_weakening_node(LocalMatrix& c) {
  double least = 1;
  Index best = 0;
  for (Index k = 2; k < c.rows(); ++k) {
    if (c(k, k) < least_variance) continue;
    const auto given_k = [&](Index a, Index b) { return c(a, b) - c(a, k) * c(b, k) / c(k, k); };
    const double partial = given_k(0, 1) / std::sqrt(std::max(given_k(0, 0) * given_k(1, 1), 1e-300));
    if (partial < least) std::tie(least, best) = std::pair(partial, k);
  }
  if (best == 0) return least;
  const LocalVector along = c.col(best) / std::sqrt(c(best, best));
  c.noalias() -= along.lazyProduct(along.transpose());
  return least;
}

}  // namespace

std::pair<double, double> weakest_given(const Matrix& correlation, const Indices& nodes, double sign) {
  LocalMatrix local(nodes.size(), nodes.size());
  for (Index a = 0; a < local.rows(); ++a) {
    for (Index b = 0; b < local.rows(); ++b) local(b, a) = correlation(nodes[a], nodes[b]);
  }
  local.diagonal().array() += 10 * least_variance;
  local.row(0) *= sign;
  local.col(0) *= sign;
  double least = local(0, 1);
  double given_one = 0;
  for (Index given = 1; given <= most_given; ++given) {
    least = std::max(-1.0, std::min(least, condition_on_weakening_node(local)));
    if (given == 1) given_one = least;
  }
  return {given_one, least};
}

// Lawson and Hanson's (1974) active sets, with at most `most_predictors` admissions.
Vector concordant_regression(const Matrix& correlation, Index i) {
  const Array signs = correlation.row(i).array().sign();
  Vector weights = Vector::Zero(correlation.rows());
  Indices active;
  for (Index admitted = 0; admitted < most_predictors; ++admitted) {
    Vector gradient = correlation.row(i);
    for (const Index k : active) gradient -= weights[k] * correlation.row(k).transpose();
    gradient(active).setZero();
    gradient[i] = 0;
    Index best = 0;
    if ((signs * gradient.array()).maxCoeff(&best) < 1e-9) break;
    active.push_back(best);
    while (!active.empty()) {
      const Array now = weights(active);
      const Array wanted = Cholesky::of(correlation(active, active)).value().solve(correlation(active, i));
      // The longest step towards the unconstrained weights that turns none.
      const double step = (signs(active) * wanted < 0).select(now / (now - wanted), 1).minCoeff();
      weights(active) = now + step * (wanted - now);
      if (step == 1) break;
      std::erase_if(active, [&](Index k) { return signs[k] * weights[k] < 1e-12; });
    }
  }
  return (signs * weights.array()).max(0);
}

PowerStatistics::PowerStatistics(const Matrix& correlation, double rows)
    : spectrum_(decompose(correlation)), shrinkage_(shrinkage_for(correlation, rows)) {
  spectrum_.values = spectrum_.values.max(least_variance);
}

Array PowerStatistics::at(double power) const {
  const auto& [values, vectors] = spectrum_;
  const Array shrunk = (1 - shrinkage_) * values + shrinkage_;
  const Array mapped = power == 0 ? Array(shrunk.log()) : Array((shrunk.pow(power) - 1) / power);
  // The delta method, with the derivative of a matrix function by Daleckii and Krein.
  const ArrayXX gaps = outer_differences(shrunk);
  const ArrayXX slopes =
      (gaps.abs() < 1e-7 * outer_sums(shrunk, shrunk))
          .select(outer_products(shrunk.pow((power - 1) / 2)), outer_differences(mapped) / gaps);
  const Matrix variances = from_basis(slopes.square() * outer_products(values), vectors.cwiseAbs2());
  return pairs_of(compose(vectors, mapped)) / ((1 - shrinkage_) * pairs_of(variances).max(1e-300).sqrt());
}

WeakestPartials weakest_partials(const Matrix& correlation, const Array& guide) {
  const Index n = correlation.rows();
  const std::vector<Indices> neighbours = strongest_neighbours(guide, n);
  WeakestPartials weakest{guide, guide};
  in_parallel(n, [&](Index i) {
    Indices nodes;
    for (Index j = i + 1, pair = 0; j < n; ++j, ++pair) {
      nodes = {i, j};
      for (const Index end : {i, j}) {
        for (const Index k : neighbours[end]) {
          if (std::ranges::find(nodes, k) == nodes.end()) nodes.push_back(k);
        }
      }
      const double sign = pairs_after(guide, i, n)[pair] < 0 ? -1 : 1;
      const auto [one, three] = weakest_given(correlation, nodes, sign);
      pairs_after(weakest.given_one, i, n)[pair] = sign * one;
      pairs_after(weakest.given_three, i, n)[pair] = sign * three;
    }
  });
  return weakest;
}

Matrix nodewise_partials(const Matrix& correlation, double rows) {
  const Matrix definite = with_ridge(correlation, 10 * least_variance);
  Matrix partials(correlation.rows(), correlation.rows());
  in_parallel(partials.rows(), [&](Index i) {
    partials.row(i) = select_predictors(definite, i, rows, entry_level, most_predictors).partials;
  });
  return partials;
}

Matrix concordant_regressions(const Matrix& correlation) {
  // The ridge shares the weight among nodes that are copies of one another.
  const Matrix definite = with_ridge(correlation, 1e-3);
  Matrix weights(correlation.rows(), correlation.rows());
  in_parallel(weights.rows(), [&](Index i) { weights.row(i) = concordant_regression(definite, i); });
  return weights;
}

Matrix curvature_statistics(const Matrix& rows) {
  const Matrix residuals = standard_columns(rows * regularised_precision(gram(rows), rows.rows()));
  const Array slopes =
      rows.array().cube().colwise().sum() / rows.array().square().colwise().sum().max(1e-300);
  const Matrix squares = standard_columns(rows.array() * (rows.array().rowwise() - slopes.transpose()));
  Matrix statistics = squares.transpose() * residuals / rows.rows();
  statistics.diagonal().setZero();
  return statistics;
}

}  // namespace figlearn::automatic
