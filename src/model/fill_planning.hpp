#pragma once

#include "model/table_filler.hpp"

namespace figlearn {

struct FillOptions {
  Estimator estimator = Estimator::blend;
  RowOrder order = RowOrder::automatic;
  std::uint64_t seed = 0;
  /// A column's runs of more gaps stay empty.
  std::optional<Index> max_gap = std::nullopt;
  /// A column of few distinct values, or of whole numbers, is filled with such.
  bool is_discrete = false;
  /// Of a sparse model. The `Model` then holds only its columns, rows, bounds, values and groups.
  const SparseImputer* sparse = nullptr;
};

/// Reads the table once, or more often if it must be sorted or has angles or rests. Under `blend`, a model of
/// a series smooths a table whose rows follow one another. Throws InputError if what is demanded cannot be
/// done.
FillPlan plan_filling(const Model& model, const Observations& table, const FillOptions& options);

}  // namespace figlearn
