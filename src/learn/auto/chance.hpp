#pragma once

#include "learn/auto/classifier.hpp"

namespace figlearn::automatic {

/// The probability that a pair needs to be an edge. The best F1 alone would take some pair however unlikely.
/// This rises gradually as the table gets more like one with no graph, so the edges thin out to none.
double least_probability(const Examination& examination, const TableKind& kind, double best_probability);

}  // namespace figlearn::automatic
