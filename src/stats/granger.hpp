#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// The regression of each node on the last few rows of all nodes: Granger's (1969) test. In each matrix,
/// entry (i, j) is about the effect of node i on node j, and the diagonal is zero.
struct GrangerTests {
  /// The t-value that is greatest in size among the lags, and its lag.
  Matrix strongest;
  Matrix lag;
  /// The root mean square of all the lags' t-values.
  Matrix pooled;
  /// That at the strongest lag, with no other node's past in the regression.
  Matrix alone;
  /// The deviation of the bulk of the t-values, or 1 if that is more.
  double spread = 1;
  Index lags = 0;
  Index rows = 0;
  /// 1 where an effect stands clear of all that chance and the bulk would give, and else 0.
  ArrayXX is_clear = {};
};

Index lags_to_test(Index rows, Index nodes);

/// The rows have mean 0, and a gap takes `persistence` times the value before it. With too few rows every
/// statistic is 0.
GrangerTests granger_tests(const Matrix& rows, double persistence = 0);

}  // namespace figlearn
