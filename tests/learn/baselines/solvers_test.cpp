// Each solver against a closed form, and against its optimality conditions as worked out here.
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "learn/baselines/cgl.hpp"
#include "learn/baselines/frequencies.hpp"
#include "learn/baselines/glasso.hpp"
#include "learn/baselines/smooth.hpp"
#include "learn/baselines/templates.hpp"
#include "problems.hpp"
#include "support/matrices.hpp"

namespace figlearn::baselines {
namespace {

using testing::largest_difference;
using testing::relative_distance;

constexpr Stopping tight{1e-9};
Monitor unwatched;

using PairFunction = std::function<double(Index, Index)>;

double largest_over_pairs(Index nodes, const PairFunction& value) {
  double largest = -unbounded;
  for (Index i = 0; i < nodes; ++i) {
    for (Index j = 0; j < i; ++j) {
      if (std::isnan(value(i, j))) return unbounded;
      largest = std::max(largest, value(i, j));
    }
  }
  return largest;
}

/// At a minimum over w ≥ 0 the slope is zero on the edges, and nowhere negative.
double bound_violation(const Matrix& weights, const PairFunction& slope) {
  return largest_over_pairs(weights.rows(), [&](Index i, Index j) {
    if (weights(i, j) < 0) return unbounded;
    return weights(i, j) > 0 ? std::abs(slope(i, j)) : -slope(i, j);
  });
}

double spread(const Matrix& a, Index i, Index j) {
  return a(i, i) + a(j, j) - 2 * a(i, j);
}

double mean_spread(const Matrix& a) {
  return (a.rows() * a.trace() - a.sum()) / count_pairs(a.rows());
}

Matrix pseudo_inverse(const Matrix& a) {
  const auto [values, vectors] = decompose(a);
  return compose(vectors, (values > 1e-11 * values.maxCoeff()).select(values.inverse(), 0));
}

/// Of up to 12 nodes, and often of low rank.
Matrix any_covariance(std::uint64_t seed) {
  Random random(seed, 1);
  const Index nodes = 3 + random.below(10);
  return random_case(seed, nodes, 5 + random.below(20), seed % 2 == 0 ? "heat" : "power").moments.covariance;
}

TEST(Cgl, RecoversAWeightedGraphFromItsExactCovariance) {
  const Case problem =
      exact_case(hub_graph({"nodes=16", "weight_min=0.5", "weight_max=3"}), make_filter("normal"));
  EXPECT_LT(
      relative_distance(solve_cgl(problem.moments.covariance, 0, tight, unwatched).matrix, problem.graph),
      1e-7);
}

RC_GTEST_PROP(Cgl, MakesEachEdgesResistanceEqualItsCost, (std::uint64_t seed, bool penalised)) {
  const Matrix covariance = any_covariance(seed);
  const double penalty = penalised ? 0.3 : 0;
  const Matrix weights = solve_cgl(covariance, penalty, tight, unwatched).matrix;
  const Matrix green = pseudo_inverse(laplacian(weights));
  RC_ASSERT(bound_violation(weights, [&](Index i, Index j) {
              return 1 - spread(green, i, j) / (spread(covariance, i, j) + penalty * mean_spread(covariance));
            }) < 1e-7);
}

TEST(Cgl, ConvergesThoughTwoNodesAreEqual) {
  Random random(2);
  Matrix signals = white_noise(40, 10, random);
  signals.col(1) = signals.col(0);
  const Solution solution = solve_cgl(moments_of(signals).covariance, 0, {1e-7, 300}, unwatched);
  EXPECT_LE(solution.violation, 1e-7);
  EXPECT_GT(solution.matrix(0, 1), 1e6);
}

TEST(Cgl, GivesTheConvexOptimumsScoresOnThePapersInputs) {
  for (const auto& [filter, expected] : {std::pair{"heat", 0.801}, {"normal", 0.684}, {"highpass", 0.237}}) {
    double mean = 0;
    for (const Index nodes : {30, 50, 70}) {
      for (std::uint32_t repeat = 0; repeat < 20; ++repeat) {
        mean += paper_case(filter, nodes, repeat).score("cgl", {"threshold=1e-4"}).f1 / 60;
      }
    }
    EXPECT_NEAR(mean, expected, 0.002) << filter;
  }
}

TEST(Smooth, GivesEqualDistancesTheRootOfAQuadratic) {
  // The slope 2 penalty + 2w - 2 / (4w) is zero.
  const Matrix weights = solve_smooth(Matrix::Identity(5, 5), 3, tight, unwatched).matrix;
  const Matrix complete = Matrix::Ones(5, 5) - Matrix::Identity(5, 5);
  EXPECT_LT(relative_distance(weights, (std::sqrt(10.0) - 3) / 2 * complete), 1e-8);
}

RC_GTEST_PROP(Smooth, MeetsItsOptimalityConditions, (std::uint64_t seed)) {
  const Matrix covariance = any_covariance(seed);
  const double penalty = *rc::gen::element(0.1, 1.0, 20.0);
  const Matrix weights = solve_smooth(covariance, penalty, tight, unwatched).matrix;
  const Array degrees = weights.rowwise().sum();
  RC_ASSERT(bound_violation(weights, [&](Index i, Index j) {
              return 2 * penalty * spread(covariance, i, j) / mean_spread(covariance) + 2 * weights(i, j) -
                     1 / degrees[i] - 1 / degrees[j];
            }) < 1e-6);
}

TEST(Glasso, ShrinksTheCorrelationOfTwoNodesByThePenalty) {
  const Matrix covariance{{4, 4.8}, {4.8, 9}};
  const Matrix fitted = pseudo_inverse(GraphicalLasso(covariance).solve(0.25, tight, unwatched).matrix);
  EXPECT_NEAR(fitted(0, 1), 0.8 * 0.75, 1e-9);
  EXPECT_NEAR(fitted(0, 0), 1, 1e-9);
}

RC_GTEST_PROP(Glasso, MeetsItsOptimalityConditions, (std::uint64_t seed)) {
  const Matrix s = any_covariance(seed);
  const auto correlation = [&](Index i, Index j) { return s(i, j) / std::sqrt(s(i, i) * s(j, j)); };
  const double penalty = *rc::gen::element(0.03, 0.3, 0.7, 1.0);
  const double rho =
      penalty * largest_over_pairs(s.rows(), [&](auto i, auto j) { return std::abs(correlation(i, j)); });
  // It may start from another penalty's solution, whose components are smaller or larger.
  GraphicalLasso lasso(s);
  if (const double before = *rc::gen::element(0.0, 0.1, 0.8); before > 0)
    lasso.solve(before, tight, unwatched);
  const Matrix theta = lasso.solve(penalty, tight, unwatched).matrix;
  const Matrix fitted = pseudo_inverse(theta);
  RC_ASSERT(largest_difference(fitted.diagonal(), Vector::Ones(s.rows())) < 1e-7);
  RC_ASSERT(largest_over_pairs(s.rows(), [&](Index i, Index j) {
              const double gap = fitted(i, j) - correlation(i, j);
              return theta(i, j) == 0 ? std::abs(gap) - rho : std::abs(gap - std::copysign(rho, theta(i, j)));
            }) < 1e-7);
}

/// The nearest values that grow by at least 1 a step, by the max-min formula of isotonic regression.
Array nearest_staircase(const Array& values) {
  Array nearest = Array::Constant(values.size(), -unbounded);
  for (Index a = 0; a < values.size(); ++a) {
    for (Index first = 0; first <= a; ++first) {
      double least = unbounded;
      double sum = 0;
      for (Index last = first; last < values.size(); ++last) {
        sum += values[last] - static_cast<double>(last);
        if (last >= a) least = std::min(least, sum / static_cast<double>(last - first + 1));
      }
      nearest[a] = std::max(nearest[a], least + static_cast<double>(a));
    }
  }
  return nearest;
}

RC_GTEST_PROP(Templates, MeetsItsOptimalityConditions, (std::uint64_t seed, bool rising)) {
  const Index n = 8;
  const Spectrum templates =
      centred_spectrum(centred_covariance(random_case(seed, n, 60, "heat").moments.covariance));
  const auto residual = [&](const Matrix& weights) -> Matrix {
    Array eigenvalues = diagonal_in_basis(laplacian(weights), templates.vectors);
    if (!rising) eigenvalues.reverseInPlace();
    eigenvalues = nearest_staircase(eigenvalues);
    if (!rising) eigenvalues.reverseInPlace();
    return laplacian(weights) - compose(templates.vectors, eigenvalues);
  };
  const Matrix at_zero = residual(Matrix::Zero(n, n));
  const double rho = 0.1 * largest_over_pairs(n, [&](auto i, auto j) { return -spread(at_zero, i, j); });
  const Matrix weights =
      solve_templates(templates, rising ? Trend::rising : Trend::falling, 0.1, tight, unwatched).matrix;
  const Matrix at_solution = residual(weights);
  RC_ASSERT(count_edges(weights) > 0);
  RC_ASSERT(bound_violation(weights, [&](auto i, auto j) { return spread(at_solution, i, j) + rho; }) < 1e-7);
}

TEST(Correlation, ScoresPairsByPearsonsFormula) {
  const Matrix signals{{1, 2, 7}, {2, 1, 7}, {3, 4, 7}, {4, 3, 7}};
  const Estimate estimate = run_method("correlation", {moments_of(signals)}, {"sign=positive"});
  EXPECT_NEAR(estimate.weights(0, 1), 0.6, 1e-15);
  EXPECT_EQ(estimate.adjacency(0, 1), 1);
  EXPECT_EQ(count_edges(estimate.weights), 1);
}

}  // namespace
}  // namespace figlearn::baselines
