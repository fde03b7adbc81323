#pragma once

#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn {

/// Orthonormal columns that span these, which have no gaps. One that the earlier ones span is passed over.
Matrix orthonormal_columns(const Matrix& columns);

/// The rows less what the covariates explain of them by least squares, with a level for each group. A group
/// of many rows also has slopes of its own. Both matrices may have gaps.
///
/// A row that lacks a covariate becomes empty, unless no group has two values of that covariate. A guess
/// would leave a part of the common cause in, or take too much out, and either links all that it acts on.
Matrix without_covariates(Matrix rows, Matrix covariates, const std::vector<Indices>& groups);

}  // namespace figlearn
