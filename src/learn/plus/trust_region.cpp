#include "learn/plus/trust_region.hpp"

#include <algorithm>

#include "linalg/functions.hpp"

namespace figlearn::plus {
namespace {

// All tuned.
constexpr double greatest_share = 0.7;            // of a step that is ever taken
constexpr double greatest_length = 0.3;           // of what is taken, relative to the weights' spread
constexpr double greatest_covariance_change = 1;  // beyond which the expansion does not hold
constexpr double overshoot_cosine = -0.3;         // with the last step: below it, that one went too far,
constexpr double share_cut = 0.5;                 // and the share shrinks by this factor;
constexpr double share_recovery = 1.5;            // otherwise it grows by this one

}  // namespace

double TrustRegion::advance(Array& weights, const LaplaceFit& fit) {
  const Array direction = standardised(fit.step);
  const bool overshot = last_direction_.size() > 0 && (last_direction_ * direction).mean() < overshoot_cosine;
  last_direction_ = direction;
  share_ *= overshot ? share_cut : share_recovery;

  const double length = std::sqrt(variance_of(fit.step) / (variance_of(weights) + 1e-12));
  share_ = 1 / std::max({1 / share_, 1 / greatest_share, length / greatest_length,
                         fit.covariance_change / greatest_covariance_change});
  const double mean = fit.step.mean();
  weights += mean + share_ * (fit.step - mean);
  return length;
}

}  // namespace figlearn::plus
