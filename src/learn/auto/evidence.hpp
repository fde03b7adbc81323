#pragma once

#include "learn/auto/views.hpp"

namespace figlearn::automatic {

/// The log Bayes factor of some graph against independent columns, from the pairs' plain correlations.
double log_odds_of_dependence(const Examination& examination);

/// The same, but from the columns' changes if they drift.
double log_odds_without_drift(const Examination& examination);

/// Whether hidden factors were taken out, and what is left could be independent.
bool has_only_factors(const Examination& examination);

/// Under any filter of any Laplacian the constant vector is an eigenvector of the covariance, so the sum over
/// the nodes is independent of their differences. Unequal units, negative edges and hidden factors all break
/// that. This is how well the differences predict the sum, in standard deviations beyond chance.
double departure_from_laplacian(const Matrix& covariance, double rows);

/// Whether the sum of the standard columns varies more than independent ones allow, or less. That shows many
/// weak links of one sign, of which none stands out.
bool has_telling_sum(const Examination& examination);

}  // namespace figlearn::automatic
