#pragma once

#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn::series {

/// A pattern that repeats, as a sum of harmonics.
struct Cycle {
  /// In steps.
  double period = 0;
  /// The cosine and the sine of each harmonic in turn, with a column for each node.
  Matrix amplitudes;

  /// A row for each time.
  Matrix at(const Array& times) const;
};

/// Rows without gaps, and their times in steps. Where two times are not one step apart, the series was cut.
struct TimedRows {
  Matrix rows;
  Array times;
};

/// A period, and the share of each harmonic's fitted amplitude that is not noise.
struct Periodicity {
  double period = 0;
  Array shares;
};

/// The periods at which the rows vary far more than at those beside them. With a step of so many seconds, a
/// day, a week and a year are tried first; 0 means that it is not known.
std::vector<Periodicity> find_periods(const TimedRows& series, double step_seconds);

/// By least squares.
std::vector<Cycle> fit_cycles(const std::vector<Periodicity>& periods, TimedRows series);

/// For each cycle, the steps to add to these times so that it fits the rows, which may have gaps. `scales`
/// holds each node's deviation.
Array match_phases(const std::vector<Cycle>& cycles, Matrix rows, const Array& times, const Array& scales);

// Cycles whose amplitude and phase may drift, in evenly spaced rows with gaps.

/// The peaks of the rows' spectrum in cycles a row, the highest first. The columns have mean 0 and about one
/// size, and may have gaps.
std::vector<double> cycle_frequencies(const Matrix& rows);

/// Each column's wave of that frequency, by least squares in overlapping stretches, so that its amplitude and
/// phase may drift. It has no gaps.
Matrix fitted_cycle(const Matrix& rows, double frequency);

}  // namespace figlearn::series
