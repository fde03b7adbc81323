#include "learn/plus/likelihood.hpp"

#include <gtest/gtest.h>

#include "graph/centring.hpp"
#include "graph/pairs.hpp"
#include "learn/plus/filter_fit.hpp"
#include "learn/plus/gaussian_posterior.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/products.hpp"
#include "plus_problems.hpp"

namespace figlearn::plus {
namespace {

constexpr double signal_count = 200;

FilterValues bent_filter(const Array& lambda) {
  return {lambda, -(1 + lambda).log() - 0.1 * lambda, -1 / (1 + lambda) - 0.1};
}

Array random_array(Index size, double mean, double width, Random& random) {
  Array values(size);
  for (double& value : values) value = mean + width * (random.uniform() - 0.5);
  return values;
}

/// A graph under the filter above, with its likelihood written from the definition.
struct Model {
  Index nodes;
  Array weights;

  Spectrum spectrum() const { return decompose_off_constant(laplacian_of_pairs(weights, nodes)); }

  Matrix covariance() const {
    const Spectrum graph = spectrum();
    return compose(graph.vectors, bent_filter(graph.values).log_variance.exp());
  }

  double cost(const Matrix& sample) const {
    const Matrix constant = Matrix::Constant(nodes, nodes, 1.0 / nodes);
    const Cholesky factor = Cholesky::of(covariance() + constant).value();
    return signal_count / 2 * (factor.log_determinant() + (factor.inverse() * sample).trace());
  }

  Expansion expansion(const Matrix& sample) const {
    const Spectrum graph = spectrum();
    return expand_likelihood(bent_filter(graph.values), in_basis(sample, graph.vectors), signal_count);
  }

  Model along(const Array& direction, double length) const { return {nodes, weights + length * direction}; }
  Matrix step(const Array& direction) const {
    return in_basis(laplacian_of_pairs(direction, nodes), spectrum().vectors);
  }
};

/// A generic graph, and the complete graph, whose eigenvalues are all equal.
std::vector<Model> test_models(Random& random) {
  return {{7, random_array(21, 0.5, 1, random)}, {7, Array::Constant(21, 0.5)}};
}

TEST(PlusLikelihood, ValueAndGradientMatchFiniteDifferences) {
  Random random(1);
  for (const Model& model : test_models(random)) {
    const Matrix sample = Model{7, random_array(21, 0.4, 0.8, random)}.covariance();
    const Array direction = random_array(21, 0, 1, random);
    const Expansion expansion = model.expansion(sample);
    const double slope =
        (model.along(direction, 1e-5).cost(sample) - model.along(direction, -1e-5).cost(sample)) / 2e-5;
    EXPECT_NEAR(expansion.value, model.cost(sample), 1e-9);
    EXPECT_NEAR(expansion.linear_term(model.step(direction)), slope, 1e-6 * std::abs(slope));
  }
}

TEST(PlusLikelihood, FisherProductIsTheCurvatureWhereTheModelIsTrue) {
  Random random(2);
  for (const Model& model : test_models(random)) {
    const Matrix sample = model.covariance();
    const Array direction = random_array(21, 0, 1, random);
    const double curvature = (model.along(direction, 1e-3).cost(sample) - 2 * model.cost(sample) +
                              model.along(direction, -1e-3).cost(sample)) /
                             1e-6;
    EXPECT_NEAR(2 * model.expansion(sample).quadratic_term(model.step(direction)), curvature,
                1e-5 * curvature);
  }
}

TEST(PlusLikelihood, OccamGradientMatchesFiniteDifferences) {
  const Array eigenvalues{{0.3, 1.1, 1.9, 4, 7.5}};
  const auto information = [](const Array& values) {
    return expand_likelihood(bent_filter(values), Matrix::Identity(5, 5), signal_count).information;
  };
  const auto cost = [&](const Array& values) {
    return (pairs_of(information(values)) / 6).log1p().sum() / 2;
  };
  const Array direction{{1, -0.5, 0.3, 2, -1}};
  const Array gradient = occam_gradient(bent_filter(eigenvalues), information(eigenvalues), 6);
  EXPECT_NEAR((gradient * direction).sum(),
              (cost(eigenvalues + 1e-6 * direction) - cost(eigenvalues - 1e-6 * direction)) / 2e-6, 1e-7);
}

TEST(PlusFilter, BasisSlopesMatchFiniteDifferences) {
  // Moving the inner points in opposite directions leaves the ends and the mean, and so the basis, alone.
  const Array eigenvalues{{0.5, 1.3, 6.2, 9}};
  const Array direction{{0, 1, -1, 0}};
  for (const bool singular : {false, true}) {
    const auto basis = [&](double length) {
      return filter_basis(eigenvalues + length * direction, Array::Ones(4), signal_count, {singular, 1});
    };
    const Matrix difference = 0.5e6 * (basis(1e-6).values - basis(-1e-6).values);
    EXPECT_LT(largest_difference(difference.row(1), basis(0).slopes.row(1)), 1e-7);
    EXPECT_LT(largest_difference(difference.row(2), -basis(0).slopes.row(2)), 1e-7);
  }
}

TEST(PlusFilter, FitFindsTheFilterOfExactVariances) {
  const FilterValues truth = bent_filter(0.3 * Array::LinSpaced(40, 1, 40));
  const SpectralVariances data{truth.eigenvalues, truth.log_variance.exp(), 1e5};
  const Array zeros = Array::Zero(40);
  const FilterFit fit = fit_filter(data, filter_basis(data.eigenvalues, zeros, data.signals, {}), 1e4, zeros);
  EXPECT_LT(largest_difference(fit.values.log_variance, truth.log_variance), 0.01);
  EXPECT_LE(largest_difference(fit.values.slope / truth.slope, Array::Ones(40)), 0.1);
}

/// The posterior from the Fisher matrix over all pairs, formed in full.
TEST(PlusPosterior, MatchesTheDenseSolution) {
  constexpr Index nodes = 14;
  constexpr Index pairs = count_pairs(nodes);
  Random random(3);
  const Model model{nodes, random_array(pairs, 0.3, 0.6, random)};
  const Expansion expansion =
      model.expansion(Model{nodes, random_array(pairs, 0.3, 0.6, random)}.covariance());
  const Matrix basis = model.spectrum().vectors;
  const Matrix identity = Matrix::Identity(pairs, pairs);
  Matrix steps(pairs, expansion.gradient.size());
  for (Index pair = 0; pair < pairs; ++pair) {
    steps.row(pair) = in_basis(laplacian_of_pairs(identity.col(pair), nodes), basis).reshaped();
  }
  const Vector information = expansion.information.reshaped();
  const Vector gradient = expansion.gradient.reshaped();
  const Matrix fisher = 0.5 * steps * information.asDiagonal() * steps.transpose();

  ConjugateGradients solver(nodes, 1e-12);
  for (const double precision : {0.5, 10.0, 1000.0}) {
    const GaussianPrior prior{random_array(pairs, 0.3, 0.6, random), precision};
    const Matrix covariance = Cholesky::of(fisher + precision * identity).value().inverse();
    const Vector shift = covariance * (fisher * (model.weights - prior.mean).matrix() - steps * gradient);

    const GaussianPosterior posterior = gaussian_posterior(expansion, basis, model.weights, prior, solver);
    EXPECT_LT(largest_difference(posterior.shift, shift), 1e-9);
    const Array added_precision = 1 / covariance.diagonal().array() - precision;
    EXPECT_LE(largest_difference(posterior.added_precision / added_precision, Array::Ones(pairs)), 0.2);
  }
}

TEST(PlusPosterior, AnExceptionInAProductPassesThroughTheSolver) {
  ConjugateGradients solver(2, 1e-12);
  const auto failing = [](const Array&) -> Array { throw std::domain_error("no product"); };
  EXPECT_THROW(solver.solve(failing, Array{{1, 1}}, Array{{1, 2}}), std::domain_error);
}

}  // namespace
}  // namespace figlearn::plus
