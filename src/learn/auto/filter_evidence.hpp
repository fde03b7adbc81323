#pragma once

#include "learn/auto/examination.hpp"

namespace figlearn::automatic {

/// Under any filter of any Laplacian the constant vector is an eigenvector of the covariance, so the sum over
/// the nodes is independent of their differences. Unequal units, negative edges and hidden factors all break
/// that. This is how well the differences predict the sum, in standard deviations beyond chance.
double departure_from_laplacian(const Matrix& covariance, double rows);

/// The covariance of the clearest time scale, in the units of the rows.
Matrix examined_covariance(const Examination& examination);

/// What speaks for a filter and against one. Unlike the other features, it depends on units and signs.
struct FilterEvidence {
  /// For the classifier.
  Vector features;
  /// The greater of two scores that a filter makes standard normal.
  double objection = 0;
};

FilterEvidence filter_evidence(const Examination& examination);

}  // namespace figlearn::automatic
