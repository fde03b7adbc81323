#include "stats/series/cycles.hpp"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <bit>
#include <numbers>
#include <optional>

#include "base/dates.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/running.hpp"

namespace figlearn::series {
namespace {

// A harmonic's "ratio" is its power over that of the 12 frequencies beside it. Without a cycle it follows
// F(2, 24) at worst, which is when all nodes move as one. The levels are derived from that.
constexpr Index neighbours_each_side = 6;
constexpr double named_level = 8;      // for a day, a week or a year: one chance in 450
constexpr double searched_level = 20;  // for the best of a thousand periods: one in 130
constexpr double harmonic_level = 2;
// Budgets.
constexpr Index most_harmonics = 6;
constexpr std::size_t most_cycles = 3;
constexpr double fewest_named_periods = 2;
constexpr double fewest_searched_periods = 3;

// A wave is fitted to so many rows on either side, which takes about 1% of the noise with it. Derived.
constexpr Index wave_reach = 128;

/// The sum of the columns' periodograms up to half of `length`, as a multiple of its median within `reach`
/// frequencies. The rows stand at their places among zeros.
Array peak_heights(const Matrix& rows, const Indices& places, Index length, Index reach) {
  Eigen::FFT<double> transform;
  transform.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  Array column = Array::Zero(length);
  Eigen::ArrayXcd amplitudes(length / 2 + 1);
  Array power = Array::Zero(amplitudes.size());
  for (Index j = 0; j < rows.cols(); ++j) {
    column(places) = rows.col(j);
    transform.fwd(amplitudes.data(), column.data(), length);
    power += amplitudes.abs2();
  }
  return power / running_median(power, reach, reach / 4).max(1e-300);
}

/// The cosine and the sine of each frequency in turn, with a row for each time.
Matrix waves(const Array& times, const Array& frequencies) {
  Matrix result(times.size(), 2 * frequencies.size());
  const auto wave_at = [&](double time) -> Eigen::ArrayXcd {
    const Array turns = time * frequencies;
    return turns.unaryExpr(
        [](double x) { return std::polar(1.0, 2 * std::numbers::pi * (x - std::floor(x))); });
  };
  const Eigen::ArrayXcd step = wave_at(1);
  Eigen::ArrayXcd wave;
  for (Index t = 0; t < times.size(); ++t) {
    // A product costs far less than a sine.
    if (t > 0 && times[t] == times[t - 1] + 1) {
      wave *= step;
    } else {
      wave = wave_at(times[t]);
    }
    result.row(t)(Eigen::seq(0, Eigen::indexing::last, 2)) = wave.real();
    result.row(t)(Eigen::seq(1, Eigen::indexing::last, 2)) = wave.imag();
  }
  return result;
}

Array harmonics_of(double period, Index count) {
  return Array::LinSpaced(count, 1, count) / period;
}

/// The coefficients on the waves, beside a constant, for rows without gaps.
Matrix amplitudes_about_mean(const Matrix& basis, const Matrix& rows) {
  return least_squares(basis.rowwise() - Eigen::RowVectorXd(basis.colwise().mean()), rows,
                       1e-6 * basis.rows());
}

/// A row for each frequency, and a column for each node.
Matrix powers_at(const TimedRows& series, const Array& frequencies) {
  const Matrix squares = Matrix(waves(series.times, frequencies).transpose() * series.rows).cwiseAbs2();
  return squares(Eigen::seq(0, Eigen::indexing::last, 2), Eigen::indexing::all) +
         squares(Eigen::seq(1, Eigen::indexing::last, 2), Eigen::indexing::all);
}

/// Works on the changes from row to row, in which slow drift does not leak into other frequencies.
class PeriodSearch {
 public:
  explicit PeriodSearch(const TimedRows& series) {
    const Index count = series.times.size() - 1;
    const Indices later =
        indices_where((series.times.tail(count) - series.times.head(count) - 1).abs() < 0.9);
    changes_ = {
        Matrix(series.rows.bottomRows(count) - series.rows.topRows(count))(later, Eigen::indexing::all),
        series.times(later)};
    if (later.empty()) return;
    changes_.rows.rowwise() -= Eigen::RowVectorXd(changes_.rows.colwise().mean());
    changes_.rows *= Vector(1 / changes_.rows.colwise().norm().array().max(1e-100)).asDiagonal();
    span_ = changes_.times.maxCoeff() - changes_.times.minCoeff();
  }

  /// Takes the cycle out of the series if one of its harmonics reaches the level.
  std::optional<Periodicity> take(double period, double fewest_periods, double level) {
    if (period < 2 || span_ < std::max(fewest_periods * period, 4.0 * neighbours_each_side))
      return std::nullopt;
    Matrix rest;
    const Array ratios = ratios_of(period, rest);
    // A week's high harmonics lie near a day's, and a long period's prove little alone.
    if (ratios.head(std::min<Index>(ratios.size(), 2)).maxCoeff() < level) return std::nullopt;
    changes_.rows = std::move(rest);
    return Periodicity{period, (ratios > harmonic_level).select(1 - 1 / ratios, 0)};
  }

  /// The period whose peak stands highest, or a multiple of it that has a peak of its own.
  double likeliest_period() const {
    const double period = refined(1 / highest_peak());
    Matrix rest;
    for (const double multiple : {4, 3, 2}) {
      if (span_ >= fewest_searched_periods * multiple * period &&
          ratios_of(multiple * period, rest)[0] > named_level)
        return refined(multiple * period, multiple);
    }
    return period;
  }

  bool is_empty() const { return span_ < 4 * neighbours_each_side; }

 private:
  Array ratios_of(double period, Matrix& rest) const {
    const Array frequencies =
        harmonics_of(period, std::clamp<Index>(std::lround(period) / 2, 1, most_harmonics));
    const Matrix basis = waves(changes_.times, frequencies);
    const TimedRows left{changes_.rows - basis * amplitudes_about_mean(basis, changes_.rows), changes_.times};
    const Matrix powers = powers_at(changes_, frequencies);
    Array offsets(2 * neighbours_each_side);
    offsets << harmonics_of(span_, neighbours_each_side), -harmonics_of(span_, neighbours_each_side);
    Array ratios(frequencies.size());
    for (Index k = 0; k < ratios.size(); ++k) {
      // Some of the neighbours are harmonics, and have just been emptied.
      const Array background =
          powers_at(left, frequencies[k] + offsets).colwise().mean() / (1 - period / span_);
      ratios[k] = (powers.row(k).array().transpose() / background.max(1e-9)).mean();
    }
    rest = left.rows;
    return ratios;
  }

  /// The frequency at which the nodes' mean periodogram most exceeds its neighbours', in the first rows.
  double highest_peak() const {
    constexpr Index longest_span = 1 << 15;
    constexpr Index padding = 4;
    const Array places = (changes_.times - changes_.times.minCoeff()).round();
    const Indices used = indices_where(places < longest_span);
    const double length = places(used).maxCoeff() + 1;
    const auto size = static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(padding * length)));
    const Eigen::ArrayX<Index> steps = places(used).cast<Index>();
    const double resolution = size / length;
    const Array heights =
        peak_heights(changes_.rows(used, Eigen::indexing::all), {steps.begin(), steps.end()}, size,
                     std::lround(neighbours_each_side * resolution));
    const Index lowest = std::min(std::lround(fewest_searched_periods * resolution), size / 2);
    Index peak = 0;
    heights.tail(heights.size() - lowest).maxCoeff(&peak);
    return static_cast<double>(lowest + peak) / size;
  }

  /// The nearby period whose `harmonic` is strongest. A whole number wins if it is nearly as strong.
  double refined(double period, double harmonic = 1) const {
    constexpr Index points = 9;
    const auto strengths = [&](const Array& frequencies) -> Array {
      return powers_at(changes_, frequencies).rowwise().sum();
    };
    double frequency = harmonic / period;
    double strength = 0;
    for (double reach = 0.4 / std::min(span_, 4096.0); reach > 0.01 / span_; reach /= 4) {
      const Array grid = frequency + Array::LinSpaced(points, -reach, reach);
      Index best = 0;
      strength = strengths(grid).maxCoeff(&best);
      frequency = grid[best];
    }
    const double whole = std::max(std::round(harmonic / frequency), 2.0);
    return strengths(Array::Constant(1, harmonic / whole))[0] > 0.97 * strength ? whole
                                                                                : harmonic / frequency;
  }

  TimedRows changes_;
  double span_ = 0;
};

}  // namespace

Matrix Cycle::at(const Array& times) const {
  return waves(times, harmonics_of(period, amplitudes.rows() / 2)) * amplitudes;
}

std::vector<Periodicity> find_periods(const TimedRows& series, double step_seconds) {
  PeriodSearch search(series);
  std::vector<Periodicity> periods;
  for (const double seconds : {seconds_a_day, 7 * seconds_a_day, seconds_a_year}) {
    if (step_seconds == 0) break;
    if (auto found = search.take(seconds / step_seconds, fewest_named_periods, named_level))
      periods.push_back(std::move(*found));
  }
  while (periods.size() < most_cycles && !search.is_empty()) {
    auto found = search.take(search.likeliest_period(), fewest_searched_periods, searched_level);
    if (!found) break;
    periods.push_back(std::move(*found));
  }
  return periods;
}

std::vector<Cycle> fit_cycles(const std::vector<Periodicity>& periods, TimedRows series) {
  std::vector<Cycle> cycles;
  for (const auto& [period, shares] : periods) {
    const Matrix basis = waves(series.times, harmonics_of(period, shares.size()));
    Matrix amplitudes = amplitudes_about_mean(basis, series.rows);
    for (Index k = 0; k < amplitudes.rows(); ++k) amplitudes.row(k) *= shares[k / 2];
    series.rows -= basis * amplitudes;
    cycles.push_back({period, std::move(amplitudes)});
  }
  return cycles;
}

Array match_phases(const std::vector<Cycle>& cycles, Matrix rows, const Array& times, const Array& scales) {
  constexpr Index points = 48;
  Array shifts = Array::Zero(std::ssize(cycles));
  for (Index c = 0; c < shifts.size(); ++c) {
    const auto misfit = [&](double shift) {
      const ArrayXX errors = (rows - cycles[c].at(times + shift)).array().rowwise() / scales.transpose();
      return errors.isNaN().select(0, errors.square().min(25)).sum();
    };
    // Most often this is the table that was learned from, so no shift gets the benefit of the doubt.
    std::pair best{0.98 * misfit(0), 0.0};
    const auto consider = [&](double shift) { best = std::min(best, std::pair(misfit(shift), shift)); };
    const double spacing = cycles[c].period / points;
    for (Index k = 1; k < points; ++k) consider(k * spacing);
    for (double reach = spacing / 2; reach > spacing / 50 && best.second != 0; reach /= 2) {
      const double middle = best.second;
      for (const double shift : {middle - reach, middle + reach}) consider(shift);
    }
    shifts[c] = best.second;
    rows -= cycles[c].at(times + shifts[c]);
  }
  return shifts;
}

std::vector<double> cycle_frequencies(const Matrix& rows) {
  constexpr std::size_t most_peaks = 12;  // Budget.
  constexpr Index background_reach = 50;  // in frequencies: a median of 101 is steady enough. Derived.
  const Index length = std::bit_ceil<std::size_t>(rows.rows());
  const Matrix known = zero_filled(rows);
  // Whitened columns are independent, so their sum at a frequency is a χ² with 2n degrees. The bar is beyond
  // what that reaches by chance, with room for a sloping background. Derived.
  const double bar = 1.5 + 6 / std::sqrt(rows.cols()) + 12.0 / rows.cols();
  Array heights = peak_heights(known * whitener(gram(known) / rows.rows()),
                               indices_where(Flags::Ones(rows.rows())), length, background_reach);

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
    // The stretches' weights are triangles that sum to 1. These are their roots.
    const Vector roots = (1 - offsets.abs() / wave_reach).sqrt();
    const Matrix basis = roots.asDiagonal() * waves(offsets, Array::Constant(1, frequency));
    const Matrix amplitudes = least_squares(basis, roots.asDiagonal() * rows.middleRows(first, count), ridge);
    cycle.middleRows(first, count) += Matrix(roots.asDiagonal() * basis) * amplitudes;
  }
  return cycle;
}

}  // namespace figlearn::series
