#pragma once

#include "model/graph_fit.hpp"
#include "sweep/plan.hpp"

namespace figlearn {

/// A trial's signals in the form that the method reads. It uses up `inputs.signals`. For a built-in method,
/// recorded ones are summarised as `learn` does it. Any others keep their units, and give only the nodes, the
/// moments and the rows.
TableSummary input_for_method(TrialInputs& inputs, const Choice& source, const Method& method,
                              Monitor& monitor);

/// "n0", "n1", ...: what simulated nodes are called in files.
std::vector<std::string> simulated_names(Index nodes);

}  // namespace figlearn
