#pragma once

#include "learn/sparse_method.hpp"
#include "model/sparse/imputer_model.hpp"
#include "model/study/group_model.hpp"
#include "table/summary.hpp"

namespace figlearn {

/// h in bands of the spectrum of L, the Laplacian of the edges with their weights.
struct SparseFilter {
  /// Each band's mean eigenvalue, ascending, and h there, in standard units.
  Array eigenvalues;
  Array response;
  /// Of the eigenvalues, that lie in each band.
  Array shares;
};

/// All that was learned from a table on the sparse path. It holds no n × n matrix.
struct SparseModel {
  /// As in `Model`: the nodes are the columns that vary.
  Columns columns;
  std::size_t rows = 0;
  std::string method;
  /// Its graph is on the nodes, as `columns.nodes` numbers them. A file does not keep its gross errors.
  SparseEstimate estimate;
  /// These two are absent if only the graph was asked for.
  std::optional<SparseFilter> filter = std::nullopt;
  std::optional<SparseImputer> imputer = std::nullopt;
  /// As in `Model`. The groups have no prior and no strengths.
  std::optional<Bounds> bounds = std::nullopt;
  std::optional<ColumnValues> values = std::nullopt;
  std::optional<GroupModel> groups = std::nullopt;

  std::size_t nodes() const { return columns.nodes.size(); }
};

}  // namespace figlearn
