#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

struct SelectedPredictors {
  /// The node itself, and then its predictors.
  Indices chosen;
  /// The node's partial correlation with each other one, given the predictors.
  Array partials;
};

/// Admits the node that predicts `node` best while its χ² reaches `entry_level`, up to `most` of them.
SelectedPredictors select_predictors(const Matrix& correlation, Index node, double rows, double entry_level,
                                     Index most);

}  // namespace figlearn
