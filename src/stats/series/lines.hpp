#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::series {

/// Fills each gap that lies between two known values of its column, at most `longest` apart, by the straight
/// line between them. The times rise.
Matrix straight_lines(Matrix rows, const Array& times, double longest);

/// The same for evenly spaced rows, across gaps no longer than the outages that validation tries.
inline Matrix short_lines(const Matrix& rows) {
  return straight_lines(rows, Array::LinSpaced(rows.rows(), 1, rows.rows()), 50);
}

}  // namespace figlearn::series
