#pragma once

#include "model/holdout.hpp"
#include "store/model_file.hpp"
#include "table/study.hpp"
#include "table/table_source.hpp"
#include "tasks/facts.hpp"
#include "tasks/learn_request.hpp"
#include "tasks/sparse_learning.hpp"

namespace figlearn {

struct Learned {
  ModelFile file;
  /// Of the training. Those of the changes follow from the file.
  Facts facts;
};

/// All that `learn` computes, on the path that suits the table and the request. Throws InputError.
Learned learn_from(TableSource& table, const LearnRequest& request, StageMonitor& monitor,
                   const SharedFit& shared = {});
Learned learn_from(const Study& study, const LearnRequest& request, StageMonitor& monitor,
                   const SharedFit& shared = {});

/// A row for each of the study's groups, with each pair's strength under a model that has groups. Throws
/// InputError unless the columns are the model's.
Matrix strengths_under(const Model& model, const Study& study);

struct HeldOut {
  /// Its file is of the kind "holdout", with the errors and the examples.
  Learned learned;
  /// As in `Holdout`.
  std::size_t rows = 0;
  std::size_t hidden_values = 0;
  std::size_t incomplete_rows = 0;
};

/// All that `holdout` computes. Throws InputError.
HeldOut hold_out(TableSource& table, const LearnRequest& request, const HoldoutDesign& design,
                 StageMonitor& monitor);

}  // namespace figlearn
