#pragma once

#include "learn/plus/candidate.hpp"

namespace figlearn::plus {

// Off the constant vector the complement of a graph has the Laplacian nI - L, so under the mirrored filter it
// fits the signals as well as the graph. The search looks only for the sparser of the two.

/// Whether the candidate has found the denser one.
bool is_complement(const Candidate& candidate);

/// Whether the graph is known well, and the constant vector's variance suits its complement far better.
bool should_be_complemented(const Candidate& candidate, const Sample& sample);

/// The same covariance, from the complement and the mirrored filter.
FittedModel complemented(const FittedModel& model);

}  // namespace figlearn::plus
