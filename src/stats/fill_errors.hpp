#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "base/statistics.hpp"
#include "stats/rows.hpp"

namespace figlearn {

/// An interval of this many standard deviations either way holds 95% of a normal distribution.
inline constexpr double interval_95 = 1.959963984540054;

/// How well an estimator filled values whose truth is known. A figure that does not apply is NaN.
struct EstimatorError {
  std::string estimator;
  /// The mean and the standard deviation, over the rows, of each row's mean squared error.
  double mean = gap_value;
  double deviation = gap_value;
  /// The share of the true values that lay within their 95% intervals.
  double coverage = gap_value;
};

class ErrorTally {
 public:
  /// Counts the cells that are gaps in `known` and in neither `filled` nor `truth`. `deviations` may be
  /// empty.
  void add(std::span<const double> known, std::span<const double> filled, std::span<const double> deviations,
           std::span<const double> truth);

  std::size_t rows() const { return row_errors_.count(); }
  std::size_t values() const { return values_; }
  EstimatorError result(std::string estimator) const;

 private:
  RunningMean row_errors_;
  std::size_t values_ = 0;
  std::size_t intervals_ = 0;
  std::size_t covered_ = 0;
};

}  // namespace figlearn
