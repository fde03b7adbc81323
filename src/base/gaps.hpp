#pragma once

#include <cmath>
#include <limits>

namespace figlearn {

/// A missing value is NaN.
inline constexpr double gap_value = std::numeric_limits<double>::quiet_NaN();

inline bool is_gap(double value) {
  return std::isnan(value);
}

}  // namespace figlearn
