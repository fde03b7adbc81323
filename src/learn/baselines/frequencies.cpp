#include "learn/baselines/frequencies.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "graph/centring.hpp"
#include "linalg/products.hpp"

namespace figlearn::baselines {
namespace {

/// As a share of the total variance.
constexpr double rounding_variance = 1e-14;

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
  const Array variances = diagonal_in_basis(centred, laplacian.vectors);
  const double rounding = 1e-10 * laplacian.values.maxCoeff();
  // The constant vector lies in the first eigenspace, and adds no variance to it.
  std::vector<Frequency> frequencies{{0, -1, 0}};
  for (Index a = 0; a < variances.size(); ++a) {
    if (laplacian.values[a] > frequencies.back().eigenvalue + rounding)
      frequencies.push_back({laplacian.values[a], 0, 0});
    frequencies.back().multiplicity += 1;
    frequencies.back().variance += variances[a];
  }
  if (frequencies.front().multiplicity <= 0) frequencies.erase(frequencies.begin());
  for (Frequency& frequency : frequencies) {
    frequency.variance = std::max(frequency.variance / frequency.multiplicity, rounding_variance);
  }
  return frequencies;
}

double spectral_misfit(const std::vector<Frequency>& frequencies) {
  double misfit = 0;
  for (const Frequency& frequency : frequencies)
    misfit += frequency.multiplicity * std::log(frequency.variance);
  return misfit;
}

}  // namespace figlearn::baselines
