#include "model/series/cycles.hpp"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <bit>
#include <numbers>
#include <optional>

#include "base/dates.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/products.hpp"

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

/// The cosine and the sine of each frequency in turn, with a row for each time.
Matrix waves(const Array& times, const Array& frequencies) {
  Matrix result(times.size(), 2 * frequencies.size());
  for (Index t = 0; t < times.size(); ++t) {
    for (Index k = 0; k < frequencies.size(); ++k) {
      const double turns = times[t] * frequencies[k];
      const double angle = 2 * std::numbers::pi * (turns - std::floor(turns));
      result(t, 2 * k) = std::cos(angle);
      result(t, 2 * k + 1) = std::sin(angle);
    }
  }
  return result;
}

Array harmonics_of(double period, Index count) {
  return Array::LinSpaced(count, 1, count) / period;
}

/// The rows' coefficients on the waves, beside a constant.
Matrix regress_on(Matrix basis, const Matrix& rows) {
  basis.rowwise() -= Eigen::RowVectorXd(basis.colwise().mean());
  return Gaussian(with_ridge(gram(basis), 1e-6 * basis.rows())).precision() *
         Matrix(basis.transpose() * rows);
}

/// A row for each frequency, and a column for each node.
Matrix powers_at(const TimedRows& series, const Array& frequencies) {
  const Matrix squares = Matrix(waves(series.times, frequencies).transpose() * series.rows).cwiseAbs2();
  return squares(Eigen::seq(0, Eigen::indexing::last, 2), Eigen::indexing::all) +
         squares(Eigen::seq(1, Eigen::indexing::last, 2), Eigen::indexing::all);
}

/// Works on the changes from row to row, in which slow drift does not leak into other frequencies.
class RhythmSearch {
 public:
  explicit RhythmSearch(const TimedRows& series) {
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
  std::optional<Rhythm> take(double period, double fewest_periods, double level) {
    if (period < 2 || span_ < std::max(fewest_periods * period, 4.0 * neighbours_each_side))
      return std::nullopt;
    Matrix rest;
    const Array ratios = ratios_of(period, rest);
    // A week's high harmonics lie near a day's, and a long period's prove little alone.
    if (ratios.head(std::min<Index>(ratios.size(), 2)).maxCoeff() < level) return std::nullopt;
    changes_.rows = std::move(rest);
    return Rhythm{period, (ratios > harmonic_level).select(1 - 1 / ratios, 0)};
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
    const TimedRows left{changes_.rows - basis * regress_on(basis, changes_.rows), changes_.times};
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
    constexpr Index most_steps = 1 << 15;
    constexpr Index padding = 4;
    const Array places = (changes_.times - changes_.times.minCoeff()).round();
    const Indices used = indices_where(places < most_steps);
    const double length = places(used).maxCoeff() + 1;
    const auto size = static_cast<Index>(std::bit_ceil(static_cast<std::size_t>(padding * length)));
    Eigen::FFT<double> transform;
    std::vector<double> column(size);
    std::vector<std::complex<double>> spectrum;
    Array powers = Array::Zero(size);
    for (Index j = 0; j < changes_.rows.cols(); ++j) {
      for (const Index t : used) column[std::lround(places[t])] = changes_.rows(t, j);
      transform.fwd(spectrum, column);
      for (Index k = 0; k < size; ++k) powers[k] += std::norm(spectrum[k]);
    }
    const double resolution = size / length;
    std::pair<double, Index> best{-1, size / 2};
    for (Index k = std::lround(fewest_searched_periods * resolution); k <= size / 2; ++k) {
      double background = 1e-12;
      for (Index m = 2; m <= neighbours_each_side; ++m) {
        const Index apart = std::lround(m * resolution);
        background += powers[(k + apart) % size] + powers[std::abs(k - apart) % size];
      }
      best = std::max(best, std::pair(powers[k] / background, k));
    }
    return static_cast<double>(best.second) / size;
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

std::vector<Rhythm> find_rhythms(const TimedRows& series, double step_seconds) {
  RhythmSearch search(series);
  std::vector<Rhythm> rhythms;
  for (const double seconds : {seconds_a_day, 7 * seconds_a_day, seconds_a_year}) {
    if (step_seconds == 0) break;
    if (auto rhythm = search.take(seconds / step_seconds, fewest_named_periods, named_level))
      rhythms.push_back(std::move(*rhythm));
  }
  while (rhythms.size() < most_cycles && !search.is_empty()) {
    auto rhythm = search.take(search.likeliest_period(), fewest_searched_periods, searched_level);
    if (!rhythm) break;
    rhythms.push_back(std::move(*rhythm));
  }
  return rhythms;
}

std::vector<Cycle> fit_cycles(const std::vector<Rhythm>& rhythms, TimedRows series) {
  std::vector<Cycle> cycles;
  for (const auto& [period, shares] : rhythms) {
    const Matrix basis = waves(series.times, harmonics_of(period, shares.size()));
    Matrix amplitudes = regress_on(basis, series.rows);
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

}  // namespace figlearn::series
