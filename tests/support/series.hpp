#pragma once

#include "stats/series/autoregression.hpp"
#include "stats/series/gap_kinds.hpp"
#include "support/signals.hpp"

namespace figlearn::series {

inline Autoregression random_dynamics(Index n, Index order, Random& random) {
  return {0.6 / (order * std::sqrt(n)) * white_noise(n, order * n, random),
          with_ridge(gram(white_noise(n, n, random)), 0.3), with_ridge(gram(white_noise(n, n, random)), 0.3)};
}

inline Matrix with_mixed_gaps(Matrix rows, Random& random) {
  for (const GapKind kind : {single_cell, outage, whole_row})
    rows = random_gaps(rows.rows(), rows.cols(), kind, 0.15, random).select(gap_value, rows);
  return rows;
}

inline Matrix run_forward(const Matrix& transition, Matrix shocks) {
  for (Index t = 1; t < shocks.rows(); ++t) shocks.row(t) += shocks.row(t - 1) * transition.transpose();
  return shocks;
}

}  // namespace figlearn::series
