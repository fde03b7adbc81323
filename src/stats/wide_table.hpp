#pragma once

#include <functional>

#include "linalg/distributed/layout.hpp"

namespace figlearn {

/// A table whose columns are spread over ranks, a tile at a time. Every rank knows all but the values.
struct WideTable {
  Layout layout;
  Index rows = 0;
  /// One of this rank's tiles: all the rows, oldest first, of its columns in their own units. NaN is a gap. A
  /// column may be empty or constant. Threads may call it at once.
  std::function<Matrix(Index tile)> tile;
  /// The first row of each run of rows that may follow one another: of each group, or of each stretch of a
  /// long table.
  Indices run_starts = {0};
  /// False if the rows' order is to be ignored.
  bool is_ordered = true;
};

/// On one rank. The matrix must outlive the result.
inline WideTable wide_table_of(const Matrix& rows) {
  const Layout layout(rows.cols());
  return {layout, rows.rows(), [&rows, layout](Index tile) {
            return Matrix(rows.middleCols(layout.tile_start(tile), layout.tile_width(tile)));
          }};
}

}  // namespace figlearn
