#pragma once

#include "linalg/distributed/layout.hpp"
#include "linalg/single.hpp"

namespace figlearn {

/// A low-rank part of a wide table. The factors have a mean square of 1, and are orthogonal.
struct FactorFit {
  /// A row for each own column, and one for each of the table's rows. Both have a column for each factor.
  SingleMatrix loadings;
  SingleMatrix scores;
};

/// The loadings of the directions that stand out from noise. `values` has a row for each own column, with
/// NaN for a gap.
SingleMatrix outstanding_loadings(const Layout& layout, const SingleMatrix& values);

/// Alternating least squares on the known values, from those loadings.
FactorFit fit_wide_factors(const Layout& layout, const SingleMatrix& values, SingleMatrix loadings);

}  // namespace figlearn
