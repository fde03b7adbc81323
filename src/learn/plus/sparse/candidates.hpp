#pragma once

#include "learn/plus/sparse/local_likelihood.hpp"

namespace figlearn::plus {

/// The links of the expansion, and with the weight 0 each node's likeliest other pairs.
Links candidates_of(const LocalLikelihood& likelihood, Links links);

/// Those links, with weights that may stop between 0 and 1. In a cluster, wrong edges can hold one another in
/// place, and this lets their weight pass to the right pairs.
Links loosened(const LocalLikelihood& likelihood, const Links& links);

}  // namespace figlearn::plus
