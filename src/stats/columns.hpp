#pragma once

#include "linalg/moments.hpp"

namespace figlearn {

// Functions of rows with gaps, and of the columns' distributions.

/// The median of |z| for a standard normal z.
inline constexpr double normal_median = 0.6745;

/// 1 for a value and 0 for a gap.
template <typename Dense>
auto known_marks(const Dense& values) {
  return (!values.array().isNaN()).template cast<double>();
}

/// Gaps become zeros.
Matrix zero_filled(const Matrix& rows);

/// For each pair of columns, the rows in which both have a value.
Matrix shared_rows(const Matrix& rows);

/// The quantile of the values that are not gaps, or 0 if there are none.
double known_quantile(const Array& values, double share);

/// Of each column's values, or 0 if there are none.
Array column_means(const Matrix& rows);

/// About each column's mean, with the count of its values as the divisor.
Array column_deviations(const Matrix& rows);

/// Standard columns, cut off at a size that a Gaussian seldom reaches.
Matrix clipped(const Matrix& standard);

/// Each column with mean 0 and variance 1. One that does not vary becomes 0.
Matrix standard_columns(const Matrix& rows);

/// Each column's coefficients on those of `basis`, which has no gaps. `ridge` is in rows.
Matrix least_squares(const Matrix& basis, const Matrix& rows, double ridge);

/// Each value replaced by the normal quantile of its rank in its column, which undoes any monotone
/// distortion (Liu, Lafferty and Wasserman, 2009). Equal values share their mean rank.
Matrix normal_scores(const Matrix& rows);

/// Whether the skewness and kurtosis of standard columns pass Jarque and Bera's test, together and one by
/// one. `autocorrelation` is that of each column's neighbouring rows.
bool look_normal(const Matrix& standard, const Array& autocorrelation);

}  // namespace figlearn
