#pragma once

#include "learn/auto/views.hpp"
#include "learn/method.hpp"

namespace figlearn::automatic {

/// What the examination saw and did, as sentences. Its nodes are those of the problem that `kept` lists.
std::vector<std::string> findings_about_rows(const Examination& examination, const Problem& problem,
                                             const Indices& kept);

/// The edges that are negative, and those that act at a lag.
std::vector<std::string> findings_about_edges(const EdgeDetails& details);

}  // namespace figlearn::automatic
