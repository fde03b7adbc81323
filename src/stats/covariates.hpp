#pragma once

#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn {

/// Orthonormal columns that span these, which have no gaps. One that the earlier ones span is passed over.
Matrix orthonormal_columns(const Matrix& columns);

struct AdjustedRows {
  Matrix rows;
  /// The columns that lie about each group's own level, and those of them that were turned to normal scores.
  Flags is_centred;
  Flags is_scored;
};

/// Each group's rows in its own standard units, less what the covariates explain by least squares, which a
/// wild value does not sway. Where the usual group has many rows, each has slopes of its own. Both matrices
/// may have gaps, and a row of no group becomes empty.
///
/// Adjusting a skewed or tied column scrambles the order of its common values. So such a column is left whole
/// if the groups and covariates evidently explain nothing of it, and is adjusted in normal scores if they
/// explain more of those.
///
/// A row that lacks a covariate, or has a wild one, becomes empty, unless no group has two values of that
/// covariate. A guess would leave a part of the common cause in, or take too much out, and either links all
/// that it acts on.
AdjustedRows adjusted_rows(const Matrix& rows, const Matrix& covariates, const std::vector<Indices>& groups);

}  // namespace figlearn
