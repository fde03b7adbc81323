#pragma once

#include "learn/sparse_method.hpp"
#include "table/columns.hpp"

namespace figlearn {

/// All that was learned from a table on the sparse path. It holds no n × n matrix.
struct SparseModel {
  /// As in `Model`: the nodes are the columns that vary.
  Columns columns;
  std::size_t rows = 0;
  std::string method;
  /// Its graph is on the nodes, as `columns.nodes` numbers them.
  SparseEstimate estimate;
};

}  // namespace figlearn
