#pragma once

#include <functional>
#include <span>

#include "linalg/matrix.hpp"

namespace figlearn::automatic {

/// A step of belief propagation at one node. Its pairs are edges independently, but for a factor that depends
/// on their count. It keeps its room from one node to the next.
class DegreeBeliefs {
 public:
  /// Fills its span with the factor of each degree from 0, divided by `tilt` to that power, on any scale. The
  /// degrees that matter lie near `centre`.
  using Factors = std::function<void(double tilt, Index centre, std::span<double> factors)>;

  /// `odds` are those of the node's candidates, and `outside` the sum of those of all its other pairs. `tilt`
  /// is a guess at the result, which keeps the sums in range. Writes what the node multiplies each
  /// candidate's odds by, and returns the same for any other pair.
  double update(std::span<const double> odds, double outside, double tilt, const Factors& factors_of,
                std::span<float> messages);

  /// The probability of each degree from 0, after an update.
  std::span<const double> posterior() const { return posterior_; }

 private:
  std::vector<std::pair<std::size_t, double>> likely_;
  std::vector<double> before_;
  std::vector<double> after_;
  std::vector<double> posterior_;
};

}  // namespace figlearn::automatic
