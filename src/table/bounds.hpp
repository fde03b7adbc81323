#pragma once

#include <vector>

#include "table/survey.hpp"

namespace figlearn {

/// The least and the greatest value that each column can plainly take, or a gap where there is none.
struct Bounds {
  Array lowest;
  Array highest;

  double clamp(Index column, double value) const {
    return value < lowest[column] ? lowest[column] : value > highest[column] ? highest[column] : value;
  }
};

/// The least and the greatest value that each column has.
Bounds extremes_of(const std::vector<ColumnSummary>& summaries);

/// A bound is plain if values pile up on it, or if it is 0, 1 or 100 and a normal distribution would have
/// crossed it.
Bounds plain_bounds(const std::vector<ColumnSummary>& summaries);

}  // namespace figlearn
