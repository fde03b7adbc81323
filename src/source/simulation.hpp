#pragma once

#include <array>

#include "source/source.hpp"
#include "stats/random.hpp"

namespace figlearn {

/// The options at a spec's top level that multiply its trials.
const std::vector<Option>& signal_options();

bool uses_papers_draws(const Parameters& signals);

/// Whether the options add anything random to the graph and the white noise.
bool has_further_draws(const Parameters& signals);

/// The stream for a trial's graph, which depends on its source, the seed and the repeat.
Random graph_stream(const Draw& draw);

/// The matrix T of a linear model X = ZT, whose innovations Z are white, on a graph that may have negative
/// weights.
using Transfer = std::function<Matrix(const Matrix& weights)>;

/// Simulates the model on the graph, with whatever breaks the options ask for. The noise also depends on the
/// filter and on the number of signals.
TrialInputs simulate_on(Matrix graph, const Draw& draw, const Transfer& transfer);

/// Applies the breaks that act on finished signals. The others, which need the model, are these.
void spoil_signals(TrialInputs& inputs, const Draw& draw);
inline constexpr std::array breaks_of_the_model{"negative", "lagged", "tails",          "memory",
                                                "changes",  "groups", "differing_edges"};

/// Under the trial's filter: T = h(L).
TrialInputs simulate_on(Matrix graph, const Draw& draw);

/// Turns the rows of Z into those of X, where T is too large to hold.
using SparseTransfer = std::function<void(const SparseGraph& weights, Matrix& rows)>;

/// The same simulations with no n × n matrix. These options must be at their defaults.
inline constexpr std::array dense_signal_options{"streams", "changes", "groups", "differing_edges"};
TrialInputs simulate_on(SparseGraph graph, const Draw& draw, const SparseTransfer& transfer);
TrialInputs simulate_on(SparseGraph graph, const Draw& draw);

}  // namespace figlearn
