#pragma once

#include <cstddef>
#include <span>

namespace figlearn {

/// A running mean and variance (Welford, Technometrics 4, 1962). A value that is not finite is passed over.
/// With unequal weights, Kish's effective count (Σw)² / Σw² takes the place of the count in all formulas.
class RunningMean {
 public:
  void add(double value, double weight = 1);

  std::size_t count() const { return count_; }
  /// NaN with no values.
  double mean() const;
  /// With the divisor count - 1. NaN with fewer than two values.
  double variance() const;
  /// Half the width of the mean's 95% confidence interval, by Student's t. NaN with fewer than two values.
  double margin() const;
  /// Of Student's two-sided test that the true mean is 0. NaN likewise.
  double p_of_zero() const;

 private:
  double effective_count() const { return weight_ * weight_ / squared_weights_; }

  std::size_t count_ = 0;
  double weight_ = 0;
  double squared_weights_ = 0;
  double mean_ = 0;
  double squared_deviations_ = 0;
};

/// Interpolates between the two nearest values, as R and NumPy do by default. Reorders the values.
/// NaN if there are none.
double quantile(std::span<double> values, double share);

/// The value below which that share of the standard normal distribution lies.
double normal_quantile(double share);

/// The same of Student's t.
double student_quantile(double share, double degrees);

}  // namespace figlearn
