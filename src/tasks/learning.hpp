#pragma once

#include "tasks/facts.hpp"
#include "tasks/learn_request.hpp"
#include "tasks/table_source.hpp"

namespace figlearn {

struct Learned {
  ModelFile file;
  /// Of the training. Those of the changes follow from the file.
  Facts facts;
};

/// All that `learn` computes, with the learner that the request gave. Throws InputError.
Learned learn_from(TableSource& table, const LearnRequest& request, const Learner& learner,
                   bool seeks_changes, StageMonitor& monitor);

}  // namespace figlearn
