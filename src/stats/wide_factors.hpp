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

/// Which directions count as factors: the few that tower over the later ones, or all that stand clear of
/// chance. A graph's own smoothest signals do that too.
enum class FactorRule { towering, beyond_chance };

/// Orthonormal series, a row for each hidden factor. One acts on many nodes, and is not one of them itself.
SingleMatrix hidden_factors(const Layout& layout, const SingleMatrix& columns,
                            FactorRule rule = FactorRule::towering);

}  // namespace figlearn
