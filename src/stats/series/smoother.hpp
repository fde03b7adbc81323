#pragma once

// The exact distribution of a series' gaps under a vector autoregression. Its precision is block banded, so
// the gaps are eliminated row by row, and their moments are found on the way back (Takahashi, Fagan and
// Chen, 1973). A row costs the cube of its gaps, and not of the nodes as in a Kalman smoother.

#include "base/monitor.hpp"
#include "stats/series/autoregression.hpp"

namespace figlearn::series {

/// The log density of the gaps in as many rows as the order, given all before them: -½ xᵀJx + ηᵀx.
struct Front {
  Matrix precision;
  Vector information;
};

struct Smoothed {
  /// The rows, with their gaps' means.
  Matrix means;
  /// 0 for a known value.
  Matrix variances;
  /// The summed covariance of each run of order + 1 rows that the caller asked for.
  Matrix run_covariance;
  /// For a call that goes on from the row `Wanted::front_at`.
  Front front;
};

struct Wanted {
  bool variances = false;
  /// Optional: the weight in `run_covariance` of the run that starts at each row.
  const Array* run_weights = nullptr;
  Index front_at = -1;
};

/// What one call of `Smoother::smooth` should hold at most. Budget.
inline constexpr double smoothing_bytes = 160e6;

/// What it and its callers hold for a row with so many gaps.
inline double bytes_to_smooth(Index nodes, Index gaps, Index order) {
  return sizeof(double) * ((order + 1.0) * gaps * gaps + 12.0 * nodes + 40);
}

/// The rows, after so many empty ones.
Matrix padded(const Matrix& rows, Index count);

class Smoother {
 public:
  Smoother(const Autoregression& model, Direction direction);

  Index order() const { return order_; }
  /// For a series that is padded at its start with `order()` empty rows.
  Front start() const;
  /// `front` is of the first `order()` rows. The last `order()` must be empty if the newest come first.
  Smoothed smooth(const Matrix& rows, Front front, const Wanted& wanted, Monitor& monitor) const;
  /// Of a series without gaps: each value less its mean given all the others, in deviations. Those of the
  /// first and the last `order()` rows are too small.
  Matrix residuals(const Matrix& rows) const;

 private:
  /// Gz for some of the runs z, from `first` on.
  Matrix pulls_of(const Matrix& rows, Index first) const;

  Index nodes_;
  Index order_;
  Direction direction_;
  /// Each run of order + 1 rows z, in the order of the table, adds -½ zᵀGz to the log density.
  Matrix run_precision_;
  /// Of the rows before the oldest.
  Matrix start_precision_;
};

}  // namespace figlearn::series
