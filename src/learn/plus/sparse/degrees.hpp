#pragma once

#include "linalg/functions.hpp"

namespace figlearn::plus {

/// Graphs of the same degrees are equally likely, and degrees are negative binomial, with the moments of
/// those given. So a hub, which shows each of its edges only faintly, is expected to have more.
class DegreePrior {
 public:
  explicit DegreePrior(const Array& degrees)
      : mean_(degrees.mean()),
        shape_(squared(mean_) / std::max(variance_of(degrees) - mean_, 1e-3 * mean_)),
        offset_(std::log(mean_ / (mean_ + shape_)) - std::log(degrees.sum()) / 2) {}

  /// What a node of this degree adds to the log odds of a further edge.
  double gain(double degree) const { return offset_ + std::log(degree + shape_); }

 private:
  double mean_;
  double shape_;
  double offset_;
};

/// Above it, a node counts as a hub.
inline double hub_degree(const Array& degrees) {
  return 2 * degrees.mean();
}

/// A hub has an eigenvalue to itself, so the filter can bend to suit a wrong degree. This is the share of
/// each degree's information that is to be believed.
inline Array degree_trust(const Array& information, const Array& degrees) {
  constexpr double hub_doubt = 0.05;  // Tuned, on scale-free graphs of 400 to 2,000 nodes.
  return 1 / (1 + information * (hub_doubt * (degrees - hub_degree(degrees)).max(0)).square());
}

}  // namespace figlearn::plus
