#include "learn/plus/sample.hpp"

#include <algorithm>
#include <numeric>

#include "graph/centring.hpp"
#include "linalg/products.hpp"

namespace figlearn::plus {
namespace {

// Variances are relative to their mean.
constexpr double least_noise = 1e-9;       // that keeps the covariance definite. Guard.
constexpr double rounding_level = 1e-12;   // below which a variance is zero. Guard.
constexpr double rank_gap = 1e3;           // Neighbours so many times apart mark the data's rank. Guard.
constexpr double widest_leading_gap = 20;  // that is left between two of the leading eigenvalues. Tuned.
constexpr Index leading_part = 6;          // One eigenvalue in so many counts as leading. Tuned.

/// Measurement noise puts its own variance on the constant vector, and on every other. So a variance there
/// that lies far below all the others counts as none.
bool is_zero_but_for_noise(double constant_variance, const Array& values) {
  // Tuned, to be as high as leaves the benchmark's rising filters with h(0) > 0 on the other side.
  constexpr double share_of_least = 0.08;
  constexpr double stand_in = 0.2;  // of the median, for a least variance that few signals make too small
  constexpr double level = 1e-5;    // that counts as none under any filter
  return constant_variance <
         std::max(level, share_of_least * std::max(values[0], stand_in * values[values.size() / 2]));
}

/// How many of the eigenvectors have no variance, if these span vectors that are constant on groups of
/// nodes, and else 0. With the constant vector, their projector then has no negative entry.
Index count_component_vectors(const Spectrum& spectrum) {
  const Flags is_null = spectrum.values < rounding_level;
  if (!is_null.any()) return 0;
  const Matrix projector = compose(spectrum.vectors, is_null.cast<double>());
  return projector.minCoeff() + 1.0 / projector.rows() > -1e-6 ? is_null.count() : 0;
}

/// A direction that towers over the rest would have to be matched too exactly for any step to be taken.
/// Narrowing the gap changes only the filter, and gives up precision that is not needed.
void narrow_leading_gaps(Sample& sample) {
  Array& values = sample.spectrum.values;
  const Index leading = values.size() / leading_part;
  const Array gaps = values.tail(leading) / values.tail(leading + 1).head(leading);
  const Flags is_measured = values.tail(leading + 1).head(leading) > rounding_level;
  Array cuts = is_measured.select((gaps / widest_leading_gap).max(1), 1);
  std::partial_sum(cuts.begin(), cuts.end(), cuts.begin(), std::multiplies());
  values.tail(leading) /= cuts;
  sample.cuts = cuts.reverse();

  const double mean = values.mean();
  values /= mean;
  sample.constant_variance /= mean;
  sample.unit *= mean;
}

/// Data of low rank get noise as strong as their weakest true direction. The eigenvalues below `first` are
/// zero for another reason.
double noise_floor(const Array& values, Index first) {
  // A few directions that tower over the rest are no sign of low rank: steep filters make them.
  for (Index a = values.size() - 1 - values.size() / leading_part; a > first; --a) {
    if (values[a] > rank_gap * values[a - 1]) return std::max(values[a], least_noise);
  }
  return least_noise;
}

}  // namespace

std::optional<Sample> prepare_sample(const Matrix& covariance, Index count) {
  const Index n = covariance.rows();
  const Matrix centred = double_centred(covariance);
  Sample sample;
  sample.signals = count - 1;
  sample.unit = centred.trace() / (n - 1);
  if (!(sample.unit > 1e-13 * covariance.trace() / n)) return std::nullopt;
  sample.constant_variance = std::max(0.0, n * covariance.mean() / sample.unit);

  sample.spectrum = decompose_off_constant(centred / sample.unit);
  Array& values = sample.spectrum.values;
  if (values.maxCoeff() - values.minCoeff() < rounding_level) return std::nullopt;
  values = values.max(0);
  sample.sums_to_zero = is_zero_but_for_noise(sample.constant_variance, values);
  if (sample.sums_to_zero) sample.component_vectors = count_component_vectors(sample.spectrum);
  narrow_leading_gaps(sample);

  values += noise_floor(values, std::max(sample.component_vectors, n - count));
  sample.covariance = compose(sample.spectrum.vectors, values);
  return sample;
}

Sample with_components_restored(Sample sample, Trend trend) {
  constexpr double beyond_greatest = 1.5;  // Both tuned.
  constexpr double beyond_least = 0.5;
  if (sample.component_vectors == 0) return sample;
  Array& values = sample.spectrum.values;
  values.head(sample.component_vectors) = trend == Trend::falling
                                              ? beyond_greatest * values.maxCoeff()
                                              : beyond_least * values[sample.component_vectors];
  sample.covariance = compose(sample.spectrum.vectors, values);
  return sample;
}

double saturated_cost(const Sample& sample) {
  return sample.signals / 2 * (sample.spectrum.values.log() + 1).sum();
}

}  // namespace figlearn::plus
