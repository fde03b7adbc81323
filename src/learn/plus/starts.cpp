#include "learn/plus/starts.hpp"

#include <algorithm>

#include "graph/pairs.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::plus {
namespace {

// All tuned, and all but the first on band-pass filters.
constexpr double least_pair_share = 0.1;  // of the degrees' variance, below which the pairs' is not believed
constexpr int projection_rounds = 50;     // between the sparse weights and the eigenvectors' sides
constexpr double mixing_width = 0.2;      // in distance from the peak, within which S mixes eigenvectors
constexpr double onsager_share = 0.6;     // of the denoiser's input to take out, or it sticks
constexpr double denoiser_threshold = 1.2;  // in standard deviations, at which a weight is half an edge
constexpr double denoiser_slope = 2.5;      // of the log odds there
constexpr double sign_steepness = 3;        // of the tanh that stands for a sign

/// The weights of a Laplacian, less their mean: the part that the degrees explain, and the rest.
struct SplitWeights {
  Array of_degrees;
  Array rest;
};

SplitWeights split_weights(const Matrix& laplacian) {
  const Index n = laplacian.rows();
  const double degree = laplacian.trace() / n;
  const Array of_degrees = pair_sums(laplacian.diagonal().array() - degree) / (n - 2);
  return {of_degrees, -pairs_of(laplacian) - degree / (n - 1) - of_degrees};
}

/// The variance of signal over that of sampling noise in an entry of S, from the excess spread of its
/// off-diagonal and of its diagonal, where a degree adds up n pairs. An estimate near or below zero is
/// raised to about its standard error.
double signal_to_noise(const Sample& sample) {
  const double n = sample.nodes();
  const double scale = sample.signals / squared(sample.spectrum.values.mean());
  const Array rest = split_weights(sample.covariance).rest;
  const double by_pairs = scale * variance_of(rest) * (n - 1) / (n - 3) - 1;
  const double by_degrees = (scale * variance_of(sample.covariance.diagonal()) / squared(1 - 2 / n) - 2) / n;
  const double pair_weight = rest.size() / 2.0 / squared(1 + std::max(by_pairs, 0.0));
  const double degree_weight = n / 2 / squared(2 / n + std::max(by_degrees, 0.0));
  const double weight = pair_weight + degree_weight;
  const double estimate = (pair_weight * by_pairs + degree_weight * by_degrees) / weight;
  return (estimate + std::sqrt(squared(estimate) + 4 / weight)) / 2;
}

/// For each eigenvector of S, from 0 at the greatest variance to 1 at the least: halfway between what a
/// Gaussian bump and what evenly spread eigenvalues would give.
Array distances_from_peak(const Array& variances) {
  const Array depths = (variances.maxCoeff() / variances).log();
  const Array ranks = (outer_differences(variances) < -1e-9).cast<double>().rowwise().sum();
  return ((depths / depths.maxCoeff()).sqrt() + ranks / (variances.size() - 1)) / 2;
}

Array denoised(const Array& standard) {
  const Array sparse = (denoiser_slope * (standard - denoiser_threshold)).logistic();
  return sparse - sparse.mean() - onsager_share * (sparse * standard).mean() * standard;
}

Matrix smooth_sign(const Matrix& a) {
  const auto [values, vectors] = decompose(a);
  return compose(vectors, (sign_steepness * values / (values.abs().mean() + 1e-100)).tanh());
}

}  // namespace

Array monotone_start(const Sample& sample, Trend trend) {
  const double n = sample.nodes();
  // Few signals make the least eigenvalues far too small, or zero. They are lifted on the scale of one that
  // lies a little below the middle of those that the signals reach.
  const Array& variances = sample.spectrum.values;
  const Index rank = std::min(variances.size(), static_cast<Index>(sample.signals));
  const double lift = squared(n / sample.signals) * variances[variances.size() - 1 - rank * 3 / 5];
  const auto [of_degrees, rest] = split_weights(compose(sample.spectrum.vectors, (variances + lift).log()));

  const double ratio = signal_to_noise(sample);
  const double kept = ratio / (1 + ratio);
  const double kept_of_degrees = n * ratio / (2 + n * ratio);
  const double spread = std::max(variance_of(rest), least_pair_share * variance_of(of_degrees));
  const double scale = (trend == Trend::rising ? 1 : -1) * start_deviation / std::sqrt(kept * spread);
  return start_mean + scale * (kept * rest + kept_of_degrees * of_degrees);
}

Array peaked_start(const Sample& sample, Trend trend, const std::function<void()>& tick) {
  const Matrix& basis = sample.spectrum.vectors;
  const Array distances = distances_from_peak(sample.spectrum.values);
  const Matrix magnitudes =
      outer_sums(distances, distances) * (-(outer_differences(distances) / mixing_width).square() / 2).exp();
  const auto weights_for = [&](const Matrix& sides) {
    return standardised(-pairs_of(from_basis(sides.cwiseProduct(magnitudes), basis)));
  };

  Array weights =
      weights_for((trend == Trend::falling ? 1 : -1) * Matrix::Identity(basis.cols(), basis.cols()));
  for (int round = 0; round < projection_rounds; ++round) {
    tick();
    const Matrix guess = in_basis(laplacian_of_pairs(denoised(weights), sample.nodes()), basis);
    weights = weights_for(smooth_sign(guess.cwiseProduct(magnitudes)));
  }
  return start_mean + start_deviation * weights;
}

}  // namespace figlearn::plus
