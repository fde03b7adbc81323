// The plain path's derivatives against finite differences of the loss as it is defined.
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <functional>

#include "graph/pairs.hpp"
#include "learn/figlearn/cases.hpp"
#include "learn/figlearn/known.hpp"
#include "learn/figlearn/plain/graph.hpp"
#include "learn/figlearn/plain/network.hpp"

namespace figlearn::wasserstein {
namespace {

constexpr double nudge = 1e-6;

double central_difference(double& variable, const std::function<double()>& function) {
  const double original = variable;
  variable = original + nudge;
  const double above = function();
  variable = original - nudge;
  const double below = function();
  variable = original;
  return (above - below) / (2 * nudge);
}

/// ‖T - h(L)‖², with h(L) built in full.
double defined_loss(const Matrix& target, const Array& logits, FilterHalf& filter) {
  const Spectrum spectrum = decompose(laplacian(matrix_of_pairs(logits.logistic(), target.rows())));
  const Array wanted = diagonal_in_basis(target, spectrum.vectors);
  filter.aim_at({spectrum.values, wanted});
  return (target - compose(spectrum.vectors, filter.response().gains)).squaredNorm();
}

/// The largest error of the loss and its gradient, as a share of the gradient's largest entry.
double gradient_error(const Matrix& target, Array logits, FilterHalf& filter) {
  PlainGraph graph(target, logits, {});
  const double misfit = filter.aim_at(graph.project()).misfit;
  const double loss = misfit + graph.differentiate(filter.response());
  const auto defined = [&] { return defined_loss(target, logits, filter); };
  Array differences(logits.size());
  for (Index k = 0; k < logits.size(); ++k) differences[k] = central_difference(logits[k], defined);
  const double error = largest_difference(graph.gradient(), differences) + std::abs(loss - defined());
  return error / differences.abs().maxCoeff();
}

/// The start is nearly flat, which would hide an error in its slope.
Network steep_network(std::uint32_t seed) {
  Network network = draw_start(2, {.start_seed = seed, .layers = 3, .width = 8}).network;
  for (Layer& layer : network) layer.weights *= 2;
  return network;
}

void expect_right_gradient(std::size_t nodes, const Array& logits) {
  Random random(nodes);
  const Matrix target = 1 / static_cast<double>(nodes) * gram(random_symmetric(nodes, random));
  const Filter heat = make_filter("heat", {"scale=0.4"});
  KnownFilter known(heat, false);
  KnownFilter with_gain(heat, true);
  PlainNetwork network(steep_network(1));
  EXPECT_LT(gradient_error(target, logits, known), 1e-5);
  EXPECT_LT(gradient_error(target, logits, with_gain), 1e-5);
  EXPECT_LT(gradient_error(target, logits, network), 1e-5);
}

RC_GTEST_PROP(GraphGradient, MatchesFiniteDifferences, (std::uint64_t seed)) {
  Random random(seed);
  const std::size_t nodes = 3 + random.below(4);
  const Filter highpass = make_filter("highpass");
  KnownFilter filter(highpass, false);
  const Array logits = random_array(count_pairs(nodes), -3, 3, random);
  RC_ASSERT(gradient_error(random_symmetric(nodes, random), logits, filter) < 1e-5);
}

TEST(GraphGradient, HoldsForEveryKindOfFilter) {
  Random random(1);
  expect_right_gradient(8, random_array(count_pairs(8), -2, 2, random));
}

TEST(GraphGradient, HoldsOnTheCompleteGraphWhoseEigenvaluesCoincide) {
  expect_right_gradient(7, Array::Constant(count_pairs(7), 0.3));
}

TEST(GraphGradient, HoldsOnTwoEqualComponents) {
  const Array ramp{{0, 0.2, 0.4, 0.6}};
  Matrix logits = Matrix::Constant(8, 8, -800);
  logits.topLeftCorner(4, 4) = logits.bottomRightCorner(4, 4) = outer_sums(ramp, ramp);
  expect_right_gradient(8, pairs_of(logits));
}

TEST(GraphGradient, HoldsOnTwoNodes) {
  expect_right_gradient(2, Array{{0.4}});
}

TEST(NetworkGradient, MatchesFiniteDifferencesInEveryParameter) {
  Random random(2);
  const Array eigenvalues{{-1e-9, 0.7, 0.7, 1.9, 3.1, 5.5}};
  const Array wanted = random_array(eigenvalues.size(), 0, 1, random);
  Network start = steep_network(3);
  const auto misfit = [&] { return PlainNetwork(start).aim_at({eigenvalues, wanted}).misfit; };

  // At rate 1, a step is minus the gradient.
  PlainNetwork stepped(start);
  stepped.aim_at({eigenvalues, wanted});
  stepped.step(1);
  for (std::size_t l = 0; l < start.size(); ++l) {
    const Layer& after = stepped.network()[l];
    EXPECT_GT(largest_difference(start[l].weights, after.weights), 1e-3);
    for (Index k = 0; k < after.weights.size(); ++k) {
      double& weight = start[l].weights(k);
      EXPECT_NEAR(weight - after.weights(k), central_difference(weight, misfit), 1e-6);
    }
    for (Index k = 0; k < after.biases.size(); ++k) {
      double& bias = start[l].biases[k];
      EXPECT_NEAR(bias - after.biases[k], central_difference(bias, misfit), 1e-6);
    }
  }
}

TEST(NetworkGradient, SlopesMatchFiniteDifferences) {
  PlainNetwork network(steep_network(4));
  Array eigenvalue = Array::Zero(1);
  const Array wanted = Array::Zero(1);
  const auto gain = [&] { return network.aim_at({eigenvalue, wanted}).total_gain; };
  for (const double at : {0.0, 0.3, 2.0, 11.0}) {
    eigenvalue[0] = at;
    const double expected = central_difference(eigenvalue[0], gain);
    gain();
    EXPECT_NEAR(network.response().slopes[0], expected, 1e-7);
  }
}

// Adam's first step is the rate times the gradient's sign, and its second follows from the two gradients.
TEST(AdamStep, FollowsItsDefinition) {
  const Filter heat = make_filter("heat");
  KnownFilter filter(heat, false);
  PlainGraph graph(0.2 * Matrix::Identity(2, 2), Array::Zero(1), {.adam = {.rate = 1, .epsilon = 1e-16}});
  Array gradients(3);
  Array weights(3);
  for (int iteration = 0; iteration < 3; ++iteration) {
    filter.aim_at(graph.project());
    graph.differentiate(filter.response());
    graph.step(true);
    gradients[iteration] = graph.gradient()[0];
    weights[iteration] = graph.kept_weights()(0, 1);
  }
  const double mean = (0.9 * gradients[0] + gradients[1]) / 1.9;
  const double mean_square = (0.999 * std::pow(gradients[0], 2) + std::pow(gradients[1], 2)) / 1.999;
  EXPECT_LT(
      largest_difference(weights, Array{{0.5, logistic(1), logistic(1 - mean / std::sqrt(mean_square))}}),
      1e-12);
}

}  // namespace
}  // namespace figlearn::wasserstein
