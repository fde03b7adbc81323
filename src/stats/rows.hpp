#pragma once

#include <functional>
#include <span>

#include "base/gaps.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

using RowSink = std::function<void(std::span<const double> row)>;

/// A table of any length. Each call gives the sink the same rows in the same order.
using RowSource = std::function<void(const RowSink& sink)>;

/// The matrix must outlive the source.
inline RowSource rows_of(const Matrix& table) {
  return [&table](const RowSink& sink) {
    for (Index i = 0; i < table.rows(); ++i) sink(row_of(table, i));
  };
}

inline Index count_values(std::span<const double> row) {
  return (!as_array(row).isNaN()).count();
}

}  // namespace figlearn
