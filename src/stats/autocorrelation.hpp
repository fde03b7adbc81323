#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

// Rows that follow one another. The columns have mean 0 unless it says otherwise, and may have gaps.

/// Each column's correlation with itself so many rows earlier.
Array autocorrelations(const Matrix& rows, Index lag);

/// Whether neighbouring rows are more alike, or less, than chance would make them.
bool are_autocorrelated(const Matrix& rows);

/// The same test for columns in any units, which a few outliers cannot sway. Empty rows are passed over.
bool rows_follow(const Matrix& rows);

/// The c for which x(t) - c x(t - lag) has the least determinant of its covariance. One factor serves all
/// columns, since a factor for each would blur what they have in common.
double ar_coefficient(const Matrix& rows, Index lag);

/// x(t) - persistence x(t - lag), for each t from `lag` on.
Matrix quasi_differences(const Matrix& rows, Index lag, double persistence);

/// Each column less its least-squares line in time.
Matrix without_trend(const Matrix& rows);

/// A gap takes `persistence` times the value before it.
Matrix carried_forward(Matrix rows, double persistence);

/// For each pair of columns, how many rows are worth one independent row to their correlation: Bartlett's
/// (1935) 1 + 2 Σ ρᵢ(k) ρⱼ(k), and at least 1.
Matrix variance_inflation(const Matrix& rows);

}  // namespace figlearn
