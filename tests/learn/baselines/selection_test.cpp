#include "learn/baselines/selection.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "graph/models/model.hpp"
#include "graph/pairs.hpp"
#include "graph/signals.hpp"
#include "learn/baselines/correlation.hpp"
#include "learn/baselines/rough_gain.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/products.hpp"
#include "problems.hpp"
#include "support/matrices.hpp"

namespace figlearn::baselines {
namespace {

using testing::identical;

double misfit_of(const Matrix& graph, const Moments& moments) {
  return spectral_misfit(frequencies_of(graph_spectrum(graph), centred_covariance(moments.covariance)));
}

/// Ranks the true edges first, with no gap in the scores to give their number away.
Matrix evenly_ranked(const Matrix& graph) {
  Matrix scores = Matrix::Zero(graph.rows(), graph.rows());
  double next = 1;
  for (const double kind : {0, 1}) {
    for (Index i = 0; i < graph.rows(); ++i) {
      for (Index j = 0; j < i; ++j) {
        if (graph(i, j) == kind) set_edge(scores, i, j, next++);
      }
    }
  }
  return scores;
}

Matrix selected(const Case& problem, const Matrix& scores, const std::vector<std::string>& settings = {}) {
  Selection selection(problem.moments, parse_settings(selection_options({sign_option()}), settings));
  Monitor silent;
  selection.offer(scores, silent);
  return selection.best(silent).adjacency;
}

TEST(RoughGain, IsTheProjectionOnTheLaplacianAndItsSquare) {
  const Case problem = random_case(1, 14, 60, "heat");
  const Matrix centred = centred_covariance(problem.moments.covariance);
  const Matrix l = laplacian(problem.graph);
  const Matrix centring = Matrix::Identity(14, 14).array() - 1.0 / 14;
  Matrix features(14 * 14, 3);
  features << centring.reshaped(), l.reshaped(), Matrix(l * l).reshaped();
  const Vector products = features.transpose() * Matrix(13 * centred - centring).reshaped();
  const double expected = products.dot(Gaussian(gram(features)).precision() * products) / 2;
  EXPECT_NEAR(rough_gain(centred, pairs_where(pairs_of(problem.graph) != 0, 14)), expected, 1e-9);
}

TEST(ScreenedSelection, PicksNearlyWhatTheFullOneDoes) {
  for (const std::string_view kind : {"heat", "diffusion", "highpass"}) {
    Random random(4);
    const Matrix graph = draw_graph("watts-strogatz", {"nodes=80"}, random);
    const Moments moments =
        moments_of(filtered_signals(white_noise(3000, 80, random), graph_spectrum(graph), make_filter(kind)));
    const auto picked = [&](Index screened_from) {
      Selection selection(moments, parse_settings(selection_options({sign_option()}), {}), screened_from);
      Monitor silent;
      selection.offer(correlations(moments.covariance), silent);
      return selection.best(silent).adjacency;
    };
    const Matrix full = picked(1000);
    EXPECT_GT(count_edges(full), 200U);
    EXPECT_LE(count_edges((picked(0) - full).cwiseAbs()), 4U) << kind;
  }
}

TEST(SpectralMisfit, IsTheSameInSinglePrecisionUnlessTheFilterIsTooSteep) {
  Random random(5);
  // It has lone nodes and small components, whose eigenvalues repeat.
  const Matrix graph = draw_graph("erdos-renyi", {"nodes=120", "p=0.015"}, random);
  const auto in_single = [&](const Moments& moments) {
    return single_frequencies_of(graph, centred_covariance(moments.covariance).cast<float>());
  };
  const Moments gentle =
      moments_of(filtered_signals(white_noise(500, 120, random), graph_spectrum(graph), make_filter("heat")));
  EXPECT_NEAR(spectral_misfit(in_single(gentle).value_or(std::vector<Frequency>())), misfit_of(graph, gentle),
              1e-3);
  EXPECT_FALSE(in_single(exact_case(graph, make_filter("heat", {"scale=2"})).moments).has_value());
}

TEST(SpectralMisfit, OfTheTrueGraphIsTheLogDeterminant) {
  const Case problem = exact_case(hub_graph(), make_filter("bandpass"));
  const double log_determinant =
      centred_spectrum(centred_covariance(problem.moments.covariance)).values.log().sum();
  EXPECT_NEAR(misfit_of(problem.graph, problem.moments), log_determinant, 1e-9);
}

TEST(SpectralMisfit, GivesARepeatedEigenvalueOneVariance) {
  const Case problem = random_case(1, 9, 30, "heat");
  EXPECT_NEAR(misfit_of(Matrix::Zero(9, 9), problem.moments), -8 * std::log(8), 1e-12);
  EXPECT_NEAR(misfit_of(Matrix::Ones(9, 9), problem.moments), -8 * std::log(8), 1e-12);
}

TEST(Selection, FindsTheNumberOfEdgesAndTheSignWhateverTheFilter) {
  for (const char* filter : {"heat", "highpass", "bandpass"}) {
    const Case problem = exact_case(hub_graph({"nodes=30"}), make_filter(filter));
    EXPECT_TRUE(identical(selected(problem, evenly_ranked(problem.graph)), problem.graph)) << filter;
    EXPECT_TRUE(identical(selected(problem, -evenly_ranked(problem.graph)), problem.graph)) << filter;
  }
}

TEST(Selection, ObeysItsOptions) {
  const Case problem = exact_case(hub_graph(), make_filter("heat"));
  const Matrix scores = evenly_ranked(problem.graph);
  EXPECT_EQ(count_edges(selected(problem, scores, {"threshold=111"})), 10);
  EXPECT_LE(count_edges(selected(problem, scores, {"max_density=0.1"})), 12);
  EXPECT_EQ(count_edges(selected(problem, scores, {"sign=negative"})), 0);
}

}  // namespace
}  // namespace figlearn::baselines
