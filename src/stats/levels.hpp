#pragma once

#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn {

/// The levels and units of groups of rows, with a row for each group.
struct Levels {
  /// A gap where the group has no value.
  Matrix means;
  /// Positive.
  Matrix deviations;

  /// Of a typical group.
  Array usual_means() const;
  Array usual_deviations() const;
};

/// A few rows say little of a deviation, so it leans on the other groups' as far as those agree. A wild value
/// sways neither a mean nor a deviation.
Levels group_levels(const Matrix& rows, const std::vector<Indices>& groups);

/// Each group's rows in its own standard units. A row of no group becomes empty.
Matrix within_groups(const Matrix& rows, const std::vector<Indices>& groups, const Levels& levels);

/// Values about their own mean are tied to one another: of two, each mirrors the other. This spreads a
/// group's last value in each column over the rest, by Householder's reflection, and leaves a gap for it.
/// Rows that were uncorrelated before the centring are then so again. The values are in standard units, and
/// a wild one is only dropped.
Matrix untied(Matrix centred, const std::vector<Indices>& groups);

/// Whether the rows of each group follow one another. They are in standard units.
bool follow_within(const Matrix& standard, const std::vector<Indices>& groups);

}  // namespace figlearn
