#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "base/statistics.hpp"
#include "model/rows.hpp"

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

/// The rows that a file keeps, to draw.
inline constexpr std::size_t most_examples = 12;

/// A row before and after filling, with a value for each node. Gaps are NaN.
struct Example {
  /// The row's date, or else its number.
  std::string label;
  Array known;
  Array inferred;
  /// All gaps where the truth is not known.
  Array truth;
};

}  // namespace figlearn
