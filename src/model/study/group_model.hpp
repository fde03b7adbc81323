#pragma once

#include <string>
#include <vector>

#include "stats/levels.hpp"

namespace figlearn {

/// What the groups have in common, on which each one's strengths lean.
struct StrengthPrior {
  Matrix correlation;
  /// The variance of a correlation from group to group, beyond chance.
  double spread = 0;
};

/// What a model knows of each group.
struct GroupModel {
  /// The column that named them, or "" if each was a table.
  std::string column;
  std::vector<std::string> names;
  /// How many of each one's rows have a value.
  Array rows;
  /// Of all the table's columns.
  Levels levels;
  StrengthPrior prior = {};
  /// A row for each group, with the partial correlation of each pair of nodes.
  Matrix strengths = {};
};

/// The rows are in each group's standard units.
StrengthPrior fit_strength_prior(const Matrix& standard, const std::vector<Indices>& groups);

/// A row for each group. Its correlations are mixed with the common ones, by as much as its rows leave to
/// chance (Ledoit and Wolf, 2004), before they are inverted.
Matrix group_strengths(const Matrix& standard, const std::vector<Indices>& groups,
                       const StrengthPrior& prior);

}  // namespace figlearn
