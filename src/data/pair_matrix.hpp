#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/table.hpp"

namespace figlearn::tables {

/// Tells a matrix over pairs of nodes, such as their correlations, from a table of observations.
class PairMatrixCheck {
 public:
  /// Shows it the row that `table` has just read.
  void add(const TableReader& table, std::span<const double> row);
  /// Throws InputError if the rows were such a matrix.
  void finish(const TableInfo& table) const;

 private:
  std::size_t rows_ = 0;
  /// The first few values of the first few rows.
  std::vector<std::vector<double>> corner_;
  bool has_same_names_ = true;
};

}  // namespace figlearn::tables
