#pragma once

#include "model/graph_fit.hpp"
#include "model/model.hpp"

namespace figlearn {

/// A model, and what else there is to say of the table.
struct Training {
  Model model;
  TableRemarks remarks;
  series::Clock clock;
  /// The graph's table, sorted if its times called for that.
  Observations table = {};
};

/// Summarises the table, and then fits the graph, the filter, the estimators' tuning and, if the rows follow
/// one another, a model of the series. Throws InputError if there is too little to learn from, or too much
/// for the memory. The graph alone is learned from `for_graph`, if that is given: the same rows, adjusted.
/// Under `graph_only` it stops after the graph, and the model has no filter.
Training train(const Observations& table, const Learner& learner, StageMonitor& monitor,
               const Observations* for_graph = nullptr);

/// Whether `train` would model the rows as a series, given the graph that it found in them.
bool is_a_series(const Observations& table, const Learner& learner, const Estimate& estimate,
                 StageMonitor& monitor);

/// For a model that was trained on rescaled values: its bounds, levels and angles, from the values as given.
void relearn_kinds(const Observations& table, const Learner& learner, StageMonitor& monitor, Model& model);

}  // namespace figlearn
