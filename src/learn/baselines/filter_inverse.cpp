#include "learn/baselines/filter_inverse.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>

namespace figlearn::baselines {
namespace {

constexpr double scan_ratio = 1.02;

}  // namespace

InvertibleFilter::InvertibleFilter(const Filter& filter)
    : curve_(filter.curve(Array{{0, 2 * typical_eigenvalue}})),
      rises_(std::abs(gain(typical_eigenvalue * scan_ratio)) > std::abs(gain(typical_eigenvalue))) {
  const auto is_monotone = [&](double left, double right) {
    const double ratio = gain(right) / gain(left);
    return std::isnormal(gain(left)) && std::isnormal(gain(right)) && ratio > 0 &&
           (rises_ ? ratio > 1 : ratio < 1);
  };
  while (low_ > 1e-4 && is_monotone(low_ / scan_ratio, low_)) low_ /= scan_ratio;
  while (high_ < 1e5 && is_monotone(high_, high_ * scan_ratio)) high_ *= scan_ratio;
}

bool InvertibleFilter::is_one_to_one() const {
  return low_ < 0.02 && high_ > 1.9 * typical_eigenvalue;
}

double InvertibleFilter::log_variance(double eigenvalue) const {
  return 2 * std::log(std::abs(gain(std::clamp(eigenvalue, low_, high_))));
}

double InvertibleFilter::eigenvalue_at(double target) const {
  double left = low_;
  double right = high_;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = std::sqrt(left * right);
    ((log_variance(middle) < target) == rises_ ? left : right) = middle;
  }
  return left;
}

double InvertibleFilter::least_resolved(double noise) const {
  return eigenvalue_at(log_variance(low_) + (rises_ ? noise : -noise));
}

std::optional<FilterPlacement> InvertibleFilter::place(std::vector<Frequency> frequencies) const {
  // Several filters jump at zero.
  std::erase_if(frequencies, [](const Frequency& frequency) { return frequency.eigenvalue == 0; });
  if (frequencies.empty()) return std::nullopt;
  const double top = frequencies.back().eigenvalue;

  // The best level for a scale has a closed form.
  FilterPlacement placement;
  const auto misfit = [&](double log_top) {
    placement.scale = std::exp(log_top) / top;
    const double least = log_variance(placement.scale * (rises_ ? frequencies.front().eigenvalue : top));
    double count = 0;
    double logs = 0;
    double ratios = 0;
    for (const Frequency& frequency : frequencies) {
      const double model = log_variance(placement.scale * frequency.eigenvalue);
      count += frequency.multiplicity;
      logs += frequency.multiplicity * model;
      ratios += frequency.multiplicity * frequency.variance * std::exp(least - model);
    }
    placement.level = std::log(ratios / count) - least;
    return logs + count * placement.level;
  };
  const double widest = std::min(high_, 1e3 * typical_eigenvalue);
  misfit(
      boost::math::tools::brent_find_minima(misfit, std::log(typical_eigenvalue / 100), std::log(widest), 20)
          .first);
  return placement;
}

}  // namespace figlearn::baselines
