#pragma once

// The moments of rows with gaps, by expectation-maximisation (Dempster, Laird and Rubin, 1977): each gap
// counts with its conditional mean and covariance under the last estimate. A ridge on that estimate, after
// Schneider ("Analysis of incomplete climate data", 2001), keeps it working with fewer rows than nodes.
// Unlike covariances taken pair by pair, the result is positive semidefinite, and it stays consistent where
// a value's absence depends on the other values.

#include "learn/method.hpp"
#include "model/rows.hpp"

namespace figlearn {

/// Without gaps, the plain moments. With gaps, the count is the rows that a pair of nodes shares on average.
/// `variances` holds a rough, positive one for each node, and the rows must lie about zero.
Moments moments_with_gaps(const Matrix& rows, const Array& variances, Monitor& monitor);

/// The same for rows that lie anywhere.
Moments moments_with_gaps(Matrix rows, Monitor& monitor);

/// One more iteration, over a table of about `rows` rows that need not fit in memory.
Moments refine_moments(const RowSource& source, std::size_t rows, const Moments& start,
                       const Array& variances);

}  // namespace figlearn
