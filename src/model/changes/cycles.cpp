#include "model/changes/cycles.hpp"

#include <bit>
#include <numbers>
#include <unsupported/Eigen/FFT>

#include "learn/auto/columns.hpp"
#include "linalg/products.hpp"
#include "model/changes/running.hpp"
#include "model/changes/whitening.hpp"

namespace figlearn::changes {
namespace {

// A wave is fitted to so many rows on either side, which takes about 1% of the noise with it. Derived.
constexpr Index wave_reach = 128;

/// The sum of the columns' periodograms, with the rows padded to `length`.
Array pooled_periodogram(const Matrix& rows, Index length) {
  Eigen::FFT<double> transform;
  transform.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  Array column = Array::Zero(length);
  Eigen::ArrayXcd amplitudes(length / 2 + 1);
  Array power = Array::Zero(amplitudes.size());
  for (Index j = 0; j < rows.cols(); ++j) {
    column.head(rows.rows()) = rows.col(j);
    transform.fwd(amplitudes.data(), column.data(), length);
    power += amplitudes.abs2();
  }
  return power;
}

}  // namespace

std::vector<double> cycle_frequencies(const Matrix& rows) {
  constexpr std::size_t most_peaks = 12;  // Budget.
  constexpr Index background_reach = 50;  // in frequencies: a median of 101 is steady enough. Derived.
  const Index length = std::bit_ceil<std::size_t>(rows.rows());
  const Matrix known = automatic::zero_filled(rows);
  // Whitened columns are independent, so their sum at a frequency is a χ² with 2n degrees. The bar is beyond
  // what that reaches by chance, with room for a sloping background. Derived.
  const double bar = 1.5 + 6 / std::sqrt(rows.cols()) + 12.0 / rows.cols();
  const Array power = pooled_periodogram(known * whitener(gram(known) / rows.rows()), length);
  Array heights = power / running_median(power, background_reach, background_reach / 4).max(1e-300);

  std::vector<double> frequencies;
  const Index served = length / (4 * wave_reach);  // One fit takes out the frequencies this near its own.
  for (Index peak = 0; frequencies.size() < most_peaks && heights.maxCoeff(&peak) > bar;) {
    frequencies.push_back(static_cast<double>(peak) / length);
    heights(Eigen::seq(std::max<Index>(0, peak - served), std::min(length / 2, peak + served))) = 0;
  }
  return frequencies;
}

Matrix fitted_cycle(const Matrix& rows, double frequency) {
  constexpr double ridge = 0.1;  // in rows, for a stretch without values or a wave without a sine. Guard.
  Matrix cycle = Matrix::Zero(rows.rows(), rows.cols());
  for (Index centre = 0; centre < rows.rows() + wave_reach; centre += wave_reach) {
    const Index first = std::max<Index>(0, centre - wave_reach);
    const Index count = std::min(rows.rows(), centre + wave_reach) - first;
    const Array offsets = Array::LinSpaced(count, first - centre, first - centre + count - 1);
    const Array weights = 1 - offsets.abs() / wave_reach;
    const Array cosine = (2 * std::numbers::pi * frequency * offsets).cos();
    const Array sine = (2 * std::numbers::pi * frequency * offsets).sin();
    const Matrix values = automatic::zero_filled(rows.middleRows(first, count));
    const Matrix is_known = (!rows.middleRows(first, count).array().isNaN()).cast<double>();
    const auto sums = [&](const Matrix& cells, const Array& factors) -> Array {
      return cells.transpose() * Vector(weights * factors);
    };
    // Each column's normal equations, by Cramer's rule.
    const Array cc = sums(is_known, cosine.square()) + ridge;
    const Array ss = sums(is_known, sine.square()) + ridge;
    const Array cs = sums(is_known, cosine * sine);
    const Array xc = sums(values, cosine);
    const Array xs = sums(values, sine);
    const Vector of_cosine = (ss * xc - cs * xs) / (cc * ss - cs * cs);
    const Vector of_sine = (cc * xs - cs * xc) / (cc * ss - cs * cs);
    for (Index t = 0; t < count; ++t)
      cycle.row(first + t) += weights[t] * (cosine[t] * of_cosine + sine[t] * of_sine).transpose();
  }
  return cycle;
}

}  // namespace figlearn::changes
