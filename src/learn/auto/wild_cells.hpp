#pragma once

#include "learn/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn::automatic {

struct WildCell {
  Index row = 0;
  Index node = 0;
  /// The cell less what its neighbours predict, and that in the usual error of such a prediction.
  double error = 0;
  double deviations = 0;
};

/// Turns into gaps the cells that are far from what the rest of their row and the rows beside it predict,
/// much farther than their column's own tail reaches, and returns them. A row that is far out as a whole
/// stays, and so does a step that lasts. `least` is in deviations.
std::vector<WildCell> set_wild_cells_aside(Matrix& standard, bool has_memory, double least, Monitor& monitor);

}  // namespace figlearn::automatic
