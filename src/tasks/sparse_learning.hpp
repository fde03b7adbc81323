#pragma once

#include "model/graph_fit.hpp"
#include "model/sparse_training.hpp"
#include "table/study.hpp"
#include "table/wide_reading.hpp"

namespace figlearn {

/// What a fit on the sparse path shares with other processes, and with a later run.
struct SharedFit {
  Ranks ranks = {};
  Checkpoint* checkpoint = nullptr;
  /// The first rank calls it once the path is chosen. If that is the sparse one, every other rank
  /// must then call `help_to_learn`. It is called again if the table turns out to be for the dense model.
  std::function<void(bool is_sparse)> announce = [](bool) {};
};

struct SparseLearning {
  SparseTraining training;
  WideReading reading;
  /// Of a study: such as "age, site (3 names)", or "".
  std::string covariates = {};
};

// The first rank calls one of these two, and they throw InputError.

/// Nothing if the table is one for the dense model after all, since few of its columns vary or some are
/// angles.
std::optional<SparseLearning> learn_sparse(const Observations& table, const Learner& learner,
                                           StageMonitor& monitor, const SharedFit& shared);
SparseLearning learn_sparse(const Study& study, const Learner& learner, StageMonitor& monitor,
                            const SharedFit& shared);

/// The other ranks' part in either. It reads no file.
void help_to_learn(const Learner& learner, StageMonitor& monitor, const SharedFit& shared);

}  // namespace figlearn
