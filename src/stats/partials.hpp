#pragma once

#include "linalg/gaussian.hpp"

namespace figlearn {

// Partial correlations of a part of a table, whose columns have mean 0 and may have gaps.

/// Each pair's, given all the other columns, with a zero diagonal. The covariance is positive definite.
Matrix partial_correlations(const Matrix& covariance);

/// The correlations of a whole table, whose diagonal is raised if the rows are few, as a model for its parts.
Gaussian common_gaussian(const Matrix& rows);

/// The mean of xxᵀ over the rows, with each gap counted as the Gaussian expects it. Empty rows do not count.
Matrix expected_products(const Matrix& rows, Gaussian& common);

/// The same, scaled to a unit diagonal. A column that does not vary has no correlation.
Matrix expected_correlations(const Matrix& rows, Gaussian& common);

/// The weight that Ledoit and Wolf (2004) give to the identity, for columns of about unit variance.
double shrinkage_to_identity(const Matrix& rows);

}  // namespace figlearn
