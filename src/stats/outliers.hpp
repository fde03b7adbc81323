#pragma once

#include "base/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

/// In deviations. A Gaussian passes it once in 500 million cells.
inline constexpr double outlier_level = 6;

struct Outlier {
  Index row = 0;
  Index node = 0;
  /// The cell less what its neighbours predict, and that in the usual error of such a prediction.
  double error = 0;
  double deviations = 0;
};

/// Turns into gaps the cells that are far from what the rest of their row and the rows beside it predict,
/// much farther than their column's own tail reaches, and returns them. A row that is far out as a whole
/// stays, and so does a step that lasts. `least` is in deviations.
std::vector<Outlier> mask_outliers(Matrix& standard, bool is_autocorrelated, double least, Monitor& monitor);

/// The rows of the shortest run of values that a column jumps into and out of again, with one of the two
/// jumps at row `t` and greater than `least_jump`. Empty if there is none.
Indices outlier_run_at(const Matrix& rows, Index t, Index column, double least_jump);

}  // namespace figlearn
