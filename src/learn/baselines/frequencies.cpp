#include "learn/baselines/frequencies.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "graph/centring.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"

namespace figlearn::baselines {
namespace {

/// Eigenvalues count as one where they differ by so small a share of the greatest.
std::vector<Frequency> pooled(const Array& eigenvalues, const Array& variances, double share) {
  const double rounding = share * eigenvalues.maxCoeff();
  // The constant vector lies in the first eigenspace, and adds no variance to it.
  std::vector<Frequency> frequencies{{0, -1, 0}};
  for (Index a = 0; a < variances.size(); ++a) {
    if (eigenvalues[a] > frequencies.back().eigenvalue + rounding)
      frequencies.push_back({eigenvalues[a], 0, 0});
    frequencies.back().multiplicity += 1;
    frequencies.back().variance += variances[a];
  }
  if (frequencies.front().multiplicity <= 0) frequencies.erase(frequencies.begin());
  for (Frequency& frequency : frequencies) {
    frequency.variance = std::max(frequency.variance / frequency.multiplicity, rounding_variance);
  }
  return frequencies;
}

}  // namespace

Matrix centred_covariance(const Matrix& covariance) {
  const Matrix centred = double_centred(covariance);
  const double total = centred.trace();
  return centred * (total > rounding_variance * covariance.trace() ? 1 / total : 0);
}

Spectrum centred_spectrum(const Matrix& centred) {
  Spectrum spectrum = decompose_off_constant(centred);
  spectrum.values = (spectrum.values > rounding_variance).select(spectrum.values, 0);
  return spectrum;
}

std::vector<Frequency> frequencies_of(const Spectrum& laplacian, const Matrix& centred) {
  return pooled(laplacian.values, diagonal_in_basis(centred, laplacian.vectors), 1e-10);
}

std::optional<std::vector<Frequency>> single_frequencies_of(const Matrix& adjacency,
                                                            const SingleMatrix& centred) {
  auto vectors = by_rows<SingleMatrix>(-adjacency.cast<float>());
  vectors.diagonal() = adjacency.rowwise().sum().cast<float>();
  const Array eigenvalues = decompose_in_place(vectors);
  const Array variances =
      SingleMatrix(vectors * centred).cwiseProduct(vectors).rowwise().sum().cast<double>();
  std::vector<Frequency> frequencies = pooled(eigenvalues, variances, 4e-6);
  const auto is_lost = [&](const Frequency& frequency) {
    return frequency.variance < 1e-4 * variances.mean();
  };
  return std::ranges::any_of(frequencies, is_lost) ? std::nullopt : std::optional(std::move(frequencies));
}

double spectral_misfit(const std::vector<Frequency>& frequencies) {
  double misfit = 0;
  for (const Frequency& frequency : frequencies)
    misfit += frequency.multiplicity * std::log(frequency.variance);
  return misfit;
}

}  // namespace figlearn::baselines
