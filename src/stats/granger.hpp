#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// The regression of each node on the last few rows of all nodes: Granger's (1969) test. In each matrix,
/// entry (i, j) is about the effect of node i on node j, and the diagonal is zero.
struct GrangerTests {
  /// The t-value that is greatest in size among the lags.
  Matrix strongest;
  /// The root mean square of all the lags' t-values.
  Matrix pooled;
  /// Their sum over the root of their number, which shows an effect that is spread over several lags.
  Matrix summed;
  /// The deviation of the bulk of the t-values, or 1 if that is more.
  double spread = 1;
  Index lags = 0;
};

/// The rows have mean 0 and no gaps. It takes as many lags, up to `reach`, as the rows can bear at once.
GrangerTests granger_tests(const Matrix& rows, Index reach);

}  // namespace figlearn
