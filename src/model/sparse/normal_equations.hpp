#pragma once

#include "linalg/single.hpp"

namespace figlearn {

/// Sums for the regressions of several targets on the same predictors, each over the values that it has.
struct NormalEquations {
  /// A row for each target: the lower triangle of XᵀX, row by row, and then Xᵀy.
  Matrix sums;
  Index predictors = 0;

  static Index count_sums(Index k) { return k * (k + 3) / 2; }
  /// A row for each target, with NaN for a gap, and a row of the basis for each of its columns.
  static NormalEquations of(const SingleMatrix& targets, const SingleMatrix& basis);

  Matrix products(Index target) const;
  Vector pulls(Index target) const { return sums.row(target).tail(predictors); }
  /// A row of coefficients for each target.
  SingleMatrix solve(double ridge) const;
};

}  // namespace figlearn
