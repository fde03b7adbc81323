#pragma once

#include "linalg/matrix.hpp"
#include "stats/random.hpp"

namespace figlearn::series {

/// A cell is in an outage if its node is silent for `shortest_outage` rows or more.
enum GapKind : std::uint8_t { single_cell, outage, whole_row, gap_kind_count };

inline constexpr Index shortest_outage = 6;

using CellFlags = Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// For each gap, the entry of `values` for its kind: the greater of two, if it is of both. Else 0.
ArrayXX by_gap_kind(const Matrix& rows, const Array& values);

/// Cells of one kind, at random, that cover about this share of a table.
CellFlags random_gaps(Index rows, Index columns, GapKind kind, double share, Random& random);

/// Cells to hide for validation: the table's own gaps, moved in time, and a few of each kind.
CellFlags validation_gaps(const Matrix& rows, Random& random);

}  // namespace figlearn::series
