#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::series {

inline constexpr double endless_reach = 1e15;

/// How far each node moves in a given time.
struct Variogram {
  /// Row k holds the variance of the changes over 2^k steps. There are two rows or more, and the last two
  /// give the growth beyond them.
  Matrix variances;
  /// The mean change in a step.
  Array trends;
  /// The steps for which a node's last value tells clearly more than its mean. A node that drifts, as a
  /// random walk does, has `endless_reach`.
  Array reaches;
  /// 1 for a node that was seen too briefly to show that it returns to its mean or follows the others, else
  /// 0.
  Array brief;

  double at(Index node, double steps) const;
  /// The mean squared error of a straight line, so many steps after one known value and before another. One
  /// of the two may be infinite, and the line then level.
  double of_line(Index node, double after, double before) const;
};

/// Of evenly spaced rows with gaps, 16 or more. `fallback` has no gaps, and serves where too few values pair
/// up.
Variogram variogram_of(const Matrix& rows, const Matrix& fallback);

}  // namespace figlearn::series
