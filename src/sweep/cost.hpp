#pragma once

#include "learn/method.hpp"
#include "sweep/plan.hpp"

namespace figlearn {

/// Of drawing a trial's graph and signals, and of scoring it.
Cost input_cost(const Choice& source, std::size_t samples);

/// Past `max_nodes`, a method runs only on its sparse path.
bool runs_at_size(const Method& method, const Parameters& parameters, std::size_t nodes);

/// Of the fit, with the true graph and the covariance or the rows in memory beside it.
Cost method_cost(const Method& method, const Parameters& parameters, std::size_t nodes, std::size_t samples);

/// The memory of a rank before it computes.
inline constexpr double bytes_of_a_rank = 50e6;

}  // namespace figlearn
