#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::plus {

/// Real graphs have communities, hubs and short cycles, so the rest of a graph says something about each
/// pair. This replaces the uniform prior behind `probabilities` by a logistic model in such features, fitted
/// by marginal likelihood. Sampling noise mimics them, so each is used only where it stands clear of that.
Array with_structure(const Array& probabilities, Index nodes, double signals);

}  // namespace figlearn::plus
