#pragma once

#include "learn/method.hpp"

namespace figlearn::wasserstein {

// Off the constant vector, a graph's complement under the mirrored filter fits the signals as well as the
// graph. Which of the two the descent finds hangs on the signals' size: the network starts flat near 0.7, and
// bends down towards smaller signals and up towards larger ones. Standardised signals have lost their size,
// so the direction has to be read from their covariance, and a size chosen to suit it.

struct Direction {
  enum class Grounds {
    /// The nodes move together, and the falling filter that this implies gives the sparser graph or about so.
    common_signal,
    /// They move together, but the graph is then the denser one.
    common_signal_despite_density,
    sparsity,
    /// Neither graph is plainly the sparser, and only the spectrum's shape is left.
    spectrum
  };

  bool falls = true;
  Grounds grounds = Grounds::common_signal;

  /// The signals' standard deviation at which the descent takes this direction. On the paper's filters, F1
  /// is level from 0.2 to 0.5 for the one, and about 1 for the other.
  double deviation() const { return falls ? 0.45 : 1; }
};

Direction choose_direction(const Matrix& covariance);

/// Tells the user where the estimate, which has a filter, may be the complement.
void remark_on_direction(const Direction& direction, Estimate& estimate);

}  // namespace figlearn::wasserstein
