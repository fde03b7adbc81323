#pragma once

#include "source/simulation.hpp"

namespace figlearn {

// Simulated groups of rows, and a difference between the earlier half of them and the later.

/// There is one group, and no difference, by default.
std::vector<Option> grouping_options();

bool has_groups_or_differences(const Parameters& signals);

/// Turns the noise in `inputs.signals` into signals, with weights of its own for each group. Any rows before
/// the last `samples` belong to the first. The graph gains the edges that only the later half has.
void transfer_by_groups(TrialInputs& inputs, const Matrix& weights, const Transfer& transfer,
                        const Parameters& options, Random& random);

/// Gives each group levels and units of its own.
void shift_groups(TrialInputs& inputs, double spread, Random& random);

}  // namespace figlearn
