#pragma once

#include <array>
#include <vector>

#include "stats/permutation.hpp"

namespace figlearn {

// What a comparison measures of each unit that it relabels: a number for each pair of nodes, whose mean over
// units is their partial correlation but for a constant. The rows are in standard units, and may have gaps.

/// Rows that follow one another, with most of that taken out if one factor on the last row can do it.
struct Innovations {
  Matrix rows;
  /// How many of them are worth one independent row, to most pairs.
  double inflation = 1;
  bool are_changes = false;
};

/// `runs` holds each series, oldest first.
Innovations innovations_of(const Matrix& standard, const std::vector<Indices>& runs);

/// Each row less `persistence` times the one before it.
Innovations changes_of(const Matrix& standard, const std::vector<Indices>& runs, double persistence);

/// Of units with many rows each, from each one's own correlations. Their bias depends on the number of rows,
/// so a unit with more than `window` is measured in windows of that many.
Measurements strengths_of_subjects(const Matrix& standard, const std::vector<Indices>& units, Index window);

/// Of units that may be single rows: what each adds to the partial correlations of all, to the first order.
/// `conditions` holds the rows of each of the two.
Measurements influences_of_rows(const Matrix& standard, const std::vector<Indices>& units,
                                const std::array<Indices, 2>& conditions);

/// How many neighbouring units make a block that is nearly independent of the next. Their dependence counts
/// if it exceeds so many standard errors, and more at longer lags. `counts` has the units of each series.
Index units_to_join(Matrix influences, const Indices& counts, double errors);

}  // namespace figlearn
