#pragma once

#include "model/sparse_model.hpp"

namespace figlearn {

struct SparseModelOptions {
  /// What messages call the table, and the method that learned the graph.
  std::string table;
  std::string method;
  Scaling scaling = Scaling::automatic;
  bool graph_only = false;
};

struct SparseTraining {
  SparseModel model;
  TableRemarks remarks;
};

/// Every rank calls it at once, with an estimate on all the table's columns. Only the first rank's model has
/// the imputer. Throws InputError on all ranks if there is too little to learn from.
SparseTraining train_sparse(const WideTable& table, const std::vector<std::string>& names,
                            SparseEstimate estimate, const SparseModelOptions& options,
                            StageMonitor& monitor);

/// The bounds and the values of the model's columns, from a table that has them as they were given. Every
/// rank calls it at once.
void relearn_kinds(const WideTable& table, SparseModel& model);

}  // namespace figlearn
