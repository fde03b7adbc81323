#pragma once

#include "learn/plus/laplace.hpp"

namespace figlearn::plus {

/// Takes as much of each step as the expansion can be trusted for.
class TrustRegion {
 public:
  /// Returns the whole step's length, relative to the weights' spread.
  double advance(Array& weights, const LaplaceFit& fit);

 private:
  Array last_direction_;
  double share_ = 1;
};

}  // namespace figlearn::plus
