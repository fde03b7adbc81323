#pragma once

#include "base/monitor.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/moments.hpp"
#include "stats/rows.hpp"

namespace figlearn {

/// The covariance of so many rows with its diagonal raised, by much if the rows are few for their columns.
Matrix regularised(Matrix covariance, double rows);
Matrix regularised_precision(const Matrix& covariance, double rows);

/// (C + ridge I)^-½, for columns of about one size. Of all whitenings it leaves each column closest to what
/// it was, so a change in one pair's link shows mostly in the product of that pair's columns.
Matrix whitener(const Matrix& covariance);

/// Whether the sum over the columns varies less than rounding to a few digits would make it.
bool has_constant_sum(const Matrix& covariance);

/// The mean and the covariance of a stream of rows, summed a block at a time by BLAS. The rows must lie
/// about zero, within a modest multiple of their spread: otherwise the sums cancel.
class RunningMoments {
 public:
  explicit RunningMoments(Index columns);

  void add(const Array& row);
  /// Needs two rows or more.
  Moments moments();

 private:
  void flush();

  Matrix block_;
  Index waiting_ = 0;
  Index count_ = 0;
  Vector sums_;
  Matrix products_;
};

/// The expectation step: sets rows' gaps to their conditional means, and sums their conditional covariances.
/// Neighbouring rows with one pattern of gaps share a factorisation. The Gaussian must outlive this object.
class GapFiller {
 public:
  explicit GapFiller(Gaussian& gaussian) : gaussian_(gaussian), uncertainty_(gaussian) {}

  /// The row has mean 0, and at least one gap.
  void fill(Array& row);
  Matrix uncertainty();

 private:
  void end_run();

  Gaussian& gaussian_;
  CovarianceSum uncertainty_;
  std::optional<Conditional> conditional_;
  double run_ = 0;
};

// The moments of rows with gaps, by expectation-maximisation (Dempster, Laird and Rubin, 1977): each gap
// counts with its conditional mean and covariance under the last estimate. A ridge on that estimate, after
// Schneider ("Analysis of incomplete climate data", 2001), keeps it working with fewer rows than nodes.
// Unlike covariances taken pair by pair, the result is positive semidefinite, and it stays consistent where
// a value's absence depends on the other values.

/// Without gaps, the plain moments. With gaps, the count is the rows that a pair of nodes shares on average.
/// `variances` holds a rough, positive one for each node, and the rows must lie about zero.
Moments moments_with_gaps(const Matrix& rows, const Array& variances, Monitor& monitor);

/// The same for rows that lie anywhere.
Moments moments_with_gaps(Matrix rows, Monitor& monitor);

/// One more iteration, over a table of about `rows` rows that need not fit in memory.
Moments refine_moments(const RowSource& source, std::size_t rows, const Moments& start,
                       const Array& variances);

}  // namespace figlearn
