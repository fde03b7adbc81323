#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

// Rows that follow one another. The columns have mean 0 unless it says otherwise, and may have gaps.

/// With less, a row leaves too little in a later one to be worth allowing for. Tuned.
inline constexpr double least_persistence = 0.3;

/// Each column's correlation with itself so many rows earlier.
Array autocorrelations(const Matrix& rows, Index lag);

/// Whether rows one or two apart are more alike, or less, than chance would make them.
bool are_autocorrelated(const Matrix& rows);

/// The same test for columns in any units, which a few outliers cannot sway. Empty rows are passed over.
bool rows_follow(const Matrix& rows);

/// The c for which x(t) - c x(t - lag) has the least determinant of its covariance. One factor serves all
/// columns, since a factor for each would blur what they have in common.
double ar_coefficient(const Matrix& rows, Index lag);

/// x(t) - persistence x(t - lag), for each t from `lag` on.
Matrix quasi_differences(const Matrix& rows, Index lag, double persistence);

/// A gap takes `persistence` times the value before it.
Matrix carried_forward(Matrix rows, double persistence);

/// A row for each column: its power at each frequency up to a half, with zeros added to make `length` rows.
/// There must be no gaps.
Matrix periodograms(const Matrix& rows, Index length);

/// For each pair of columns, how many rows are worth one independent row to their correlation: Bartlett's
/// (1935) 1 + 2 Σ ρᵢ(k) ρⱼ(k), and at least 1. With all lags, it is the variance of their correlation over
/// all shifts of one against the other, so it also holds for cycles, steps and drift.
Matrix variance_inflation(const Matrix& rows);

}  // namespace figlearn
