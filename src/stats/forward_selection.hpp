#pragma once

#include <functional>

#include "linalg/matrix.hpp"

namespace figlearn {

inline constexpr double least_variance = 1e-7;  // of a standard column given others. Guard.

struct SelectedPredictors {
  /// The node itself, and then its predictors.
  Indices chosen;
  /// The node's partial correlation with each other one, given the predictors.
  Array partials;
};

/// Admits the node that predicts `node` best while its χ² reaches `entry_level`, up to `most` of them.
SelectedPredictors select_predictors(const Matrix& correlation, Index node, double rows, double entry_level,
                                     Index most);

/// The same for a matrix that is too large to form, from its diagonal and a function that gives a row.
SelectedPredictors select_predictors(const std::function<Array(Index)>& row_at, Array variances, Index node,
                                     double rows, double entry_level, Index most);

}  // namespace figlearn
