#pragma once

#include <optional>

#include "model/graph_fit.hpp"
#include "sweep/plan.hpp"

namespace figlearn {

/// A trial's signals in the form that a method reads.
struct MethodInput {
  Moments moments;
  Matrix rows;
  std::vector<std::string> names;
  /// Of recorded signals: the columns that are nodes. Simulated signals are all nodes, and keep their units.
  std::optional<Columns> columns;
  /// Of recorded signals for a built-in method, in place of the first three.
  std::optional<TableSummary> summary;
};

/// Recorded signals are prepared as `learn` prepares them. It uses up `inputs.signals`.
MethodInput input_for_method(TrialInputs& inputs, const Choice& source, const Method& method,
                             Monitor& monitor);

/// "n0", "n1", ...: what simulated nodes are called in files.
std::vector<std::string> simulated_names(Index nodes);

}  // namespace figlearn
