#pragma once

// The first two stages of training, from a table to a graph. A sweep's data sets take these alone.

#include <optional>

#include "model/memory_budget.hpp"
#include "stats/hiding.hpp"
#include "table/summary.hpp"

namespace figlearn {

/// Of a table whose groups stand one after another.
struct Stacking {
  /// Each group's first row. No lag reaches across one.
  Indices starts = {};
  /// Optional: each row's place in the user's tables, for messages.
  Indices origins = {};
};

struct Learner {
  const Method* method = nullptr;
  Parameters parameters;
  Scaling scaling = Scaling::automatic;
  /// Each fold of the cross-validation may take another fit. At least 1.
  std::size_t most_folds = fold_count;
  /// For a method that is told one. The graph has a node for each of the table's columns.
  std::optional<Filter> filter = std::nullopt;
  std::optional<Matrix> graph = std::nullopt;
  RowOrder order = RowOrder::automatic;
  /// Its matrices have a node for each of the table's columns.
  EdgeRule edge_rule = {};
  Stacking stacking = {};
  /// No filter, tuning, series or angles.
  bool graph_only = false;
};

/// Its sample holds the rows that the method reads, if it reads any. Throws InputError.
TableSummary summarise_for(const Method& method, const Observations& table, Scaling scaling,
                           StageMonitor& monitor, const MemoryBudget& budget = {});

/// Runs the method, and adds what the table calls for to its findings and warnings. The rows of its
/// `gross_errors` are the table's.
Estimate fit_graph(const TableSummary& summary, const Learner& learner, Monitor& monitor,
                   const MemoryBudget& budget = {});

/// Fits anew to the moments and the rows of the table, or of a part of it.
FittedFilter fit_filter(const Columns& columns, const Moments& moments, const Matrix& rows, Learner learner,
                        Monitor& monitor, const MemoryBudget& budget);

}  // namespace figlearn
