#pragma once

#include "learn/method.hpp"

namespace figlearn {

/// Of drawing a trial's graph and signals, and of scoring it.
Cost input_cost(std::size_t nodes, std::size_t samples);

/// Of the fit, with the true graph and the covariance in memory beside it.
Cost method_cost(const Method& method, const Parameters& parameters, std::size_t nodes);

/// The memory of a rank before it computes.
inline constexpr double bytes_of_a_rank = 50e6;

}  // namespace figlearn
