#pragma once

// Over a long outage an autoregression's errors are those of its coefficients, which its variances leave out.
// Series that drift also seem to explain one another when they do not (Granger and Newbold, 1974). So such
// gaps are tried on blocks of rows that the coefficients have not seen, against a straight line.

#include <optional>

#include "base/monitor.hpp"
#include "stats/series/autoregression.hpp"
#include "stats/series/variogram.hpp"

namespace figlearn::series {

struct LongGaps {
  /// Ascending. Up to the first a gap is short, and the others were tried.
  Array lengths;
  /// A row for each length that was tried, and a column for each node: a straight line's share in the fill,
  /// and the factor on the autoregression's deviation.
  Matrix line_weights;
  Matrix spreads;
  Variogram variogram;
};

/// A stretch about the cycles, with its gaps and with those filled. Nothing if it is too short.
std::optional<LongGaps> try_long_gaps(const Matrix& rows, const Matrix& filled,
                                      const NeighbourRidge& regression, Index order, Monitor& monitor);

/// Each node's last value before some rows, and the gaps since then. A gap if there is none.
struct LastValues {
  Array values;
  Array gaps;
};

/// Mends the means and the deviations of the rows' long gaps. `variances` are the autoregression's own.
void mend_long_gaps(const LongGaps& long_gaps, const Matrix& rows, const LastValues& before,
                    const ArrayXX& variances, ArrayXX& means, ArrayXX& deviations);

}  // namespace figlearn::series
