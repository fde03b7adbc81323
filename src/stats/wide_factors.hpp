#pragma once

#include "linalg/distributed/layout.hpp"
#include "linalg/single.hpp"

namespace figlearn {

// `columns` has a row for each own node, with mean 0 and length 1 or 0. Every rank gets the same result.

/// Principal components, as series over the table's rows.
struct Directions {
  /// Eigenvalues of the correlation matrix, descending.
  Array variances;
  /// A row of length 1 for each.
  SingleMatrix series;
};

/// At most `count`, by SLEPc, with no covariance. Those that stand out are accurate, and the others rough.
Directions leading_directions(const Layout& layout, const SingleMatrix& columns, Index count);

/// Orthonormal series, a row for each hidden factor. A factor towers over the later directions, acts on many
/// nodes, and is not one of the nodes itself.
SingleMatrix hidden_factors(const Layout& layout, const SingleMatrix& columns);

}  // namespace figlearn
