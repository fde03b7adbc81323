#pragma once

#include "model/graph_fit.hpp"
#include "model/model.hpp"

namespace figlearn {

/// Learns the graph again from so many resamples of the table, and gives the model's edges their stability
/// and an interval. The model has the edges' details. Returns what was drawn: "groups", "blocks of rows" or
/// "rows".
///
/// A resample is drawn with replacement, but holds each unit once, since a copy is no new evidence. The
/// strengths' spread is corrected for that.
std::string resample_edges(const Observations& table, Learner learner, std::size_t count, std::uint64_t seed,
                           Model& model, StageMonitor& monitor);

}  // namespace figlearn
