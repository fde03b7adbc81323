#pragma once

#include <optional>

#include "linalg/matrix.hpp"

namespace figlearn {

/// The rows that are new evidence, ascending. The others copy an earlier row, which chance would not have
/// done, or lie on the straight line between their neighbours in every column, as where an outage was filled.
Indices fresh_rows(const Matrix& rows);

/// With gaps again where straight lines were drawn between the readings of a column that is read less often.
/// Nothing if there is no such column.
std::optional<Matrix> without_interpolation(const Matrix& rows);

/// Rows that nearly repeat, in any order, have neighbours that point the same way. Independent rows have as
/// many that point the opposite way, so those show what chance gives, whatever the columns' covariance is.
struct RowKinship {
  /// By how much the nearest row is nearer than the most opposite is opposite, in Fisher's z of their
  /// cosines.
  double nearest = 0;
  /// About how many near copies a row has.
  double copies = 0;
};

/// Of centred rows. It tries a few of them, whose choice does not depend on the order.
RowKinship kinship_of(const Matrix& rows);

/// For each column, how often a value occurs on average.
Array mean_ties(const Matrix& rows);

}  // namespace figlearn
