#include <gtest/gtest.h>

#include "graph/pairs.hpp"
#include "graph/scores.hpp"
#include "learn/edge_choice.hpp"
#include "learn/plus/edge_prior.hpp"
#include "learn/plus/structure.hpp"
#include "linalg/functions.hpp"
#include "plus_problems.hpp"

namespace figlearn::plus {
namespace {

Cavity cavity_from(const EdgePrior& prior, Index pairs, double noise, Random& random) {
  Cavity cavity{Array(pairs), Array(pairs)};
  for (Index pair = 0; pair < pairs; ++pair) {
    const bool edge = random.uniform() < prior.density;
    cavity.variance[pair] = noise * (0.5 + random.uniform());
    const double variance = cavity.variance[pair] + (edge ? prior.edge_variance : prior.background_variance);
    cavity.mean[pair] = prior.base + (edge ? prior.height : 0) + std::sqrt(variance) * random.normal();
  }
  return cavity;
}

TEST(PlusEdges, PosteriorMatchesQuadrature) {
  const EdgePrior prior{0.1, 1.2, 0.3, 0.02, 0.1};
  const auto bell = [](double x, double variance) { return std::exp(-x * x / (2 * variance)); };
  const auto normal = [&](double x, double variance) {
    return bell(x, variance) / std::sqrt(2 * M_PI * variance);
  };
  for (const double value : {-1.0, 0.4, 0.8, 2.5}) {
    double total = 0;
    double edge = 0;
    double first = 0;
    double second = 0;
    for (int point = -3000; point < 5000; ++point) {
      const double w = 1e-3 * point;
      const double likelihood = 1e-3 * bell(w - value, 0.15);
      const double present = likelihood * 0.3 * normal(w - 1.3, 0.1);
      const double mass = present + likelihood * 0.7 * normal(w - 0.1, 0.02);
      total += mass;
      edge += present;
      first += mass * w;
      second += mass * w * w;
    }
    const EdgePosterior posterior = edge_posterior({Array{{value}}, Array{{0.15}}}, prior);
    EXPECT_NEAR(posterior.probability[0], edge / total, 1e-9);
    EXPECT_NEAR(posterior.mean[0], first / total, 1e-9);
    EXPECT_NEAR(posterior.mean_variance, second / total - squared(first / total), 1e-9);
    EXPECT_NEAR(posterior.log_evidence, std::log(total), 1e-9);
  }
}

TEST(PlusEdges, EvidenceIsExactForVerySharpCavities) {
  const EdgePosterior posterior = edge_posterior({Array{{0.001, 1}}, Array{{1e-6, 1e-6}}}, {0, 1, 0.2});
  EXPECT_NEAR(posterior.log_evidence, std::log(0.8) - 0.5 + std::log(0.2), 1e-9);
}

TEST(PlusEdges, FitFindsTheLevelsThatMadeTheCavities) {
  Random random(1);
  const Cavity cavity = cavity_from({-0.2, 1.5, 0.15, 0, 0.06}, 19900, 0.05, random);
  const EdgePrior coarse = average_over_densities(cavity, 200, 3, [](const EdgePrior&) { return 0.0; });
  const EdgePrior fit = refine_edge_prior(cavity, coarse, {}, 20);
  EXPECT_NEAR(fit.base, -0.2, 0.01);
  EXPECT_NEAR(fit.height, 1.5, 0.03);
  EXPECT_NEAR(fit.density, 0.15, 0.01);
  EXPECT_NEAR(fit.background_variance, 0, 0.003);
  EXPECT_NEAR(fit.edge_variance, 0.06, 0.015);
}

TEST(PlusEdges, ChoiceBeatsEverySubset) {
  Random random(2);
  for (int repeat = 0; repeat < 20; ++repeat) {
    Array probabilities(8);
    for (double& probability : probabilities) probability = static_cast<double>(1 + random.below(10)) / 11;
    double best = 0;
    for (unsigned subset = 1; subset < 256; ++subset) {
      double found = 0;
      double sizes = 0;
      for (unsigned pair = 0; pair < 8; ++pair) {
        const double taken = (subset >> pair) & 1U;
        found += taken * probabilities[pair];
        sizes += taken + probabilities[pair];
      }
      best = std::max(best, 2 * found / sizes);
    }
    const EdgeChoice choice = choose_edges(probabilities);
    EXPECT_NEAR(choice.expected_f1, best, 1e-12);
    EXPECT_NEAR(2 / (1 / choice.expected_precision + 1 / choice.expected_recall), best, 1e-12);
  }
}

/// The gain in average precision from the structural prior, on a graph's weights with noise added.
double structural_gain(std::string_view model, const std::vector<std::string>& settings, double density) {
  Random random(3);
  const Matrix truth = draw_graph(model, settings, random);
  const Index pairs = count_pairs(truth.rows());
  const Array noise = white_noise(pairs, 1, random);
  const Cavity cavity{pairs_of(truth) + 0.6 * noise, Array::Constant(pairs, 0.36)};
  const auto score = [&](const Array& probabilities) {
    return score_graph(truth, matrix_of_pairs(probabilities, truth.rows()), truth).average_precision;
  };
  const Array plain = edge_posterior(cavity, {0, 1, density}).probability;
  return score(with_structure(plain, truth.rows(), 1000)) - score(plain);
}

TEST(PlusEdges, StructureHelpsWithCommunitiesAndDoesNoHarmWithout) {
  EXPECT_GT(structural_gain("sbm", {"nodes=80", "p_in=0.5", "p_out=0.05"}, 0.27), 0.03);
  EXPECT_NEAR(structural_gain("erdos-renyi", {"nodes=80", "p=0.27"}, 0.27), 0, 0.005);
}

}  // namespace
}  // namespace figlearn::plus
