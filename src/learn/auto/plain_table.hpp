#pragma once

#include "learn/plus/learner.hpp"

namespace figlearn::automatic {

/// A shortcut for many nodes. It fits a settled graph first, and then checks the rows against that, which
/// costs far less than examining them with no model. It gives no estimate if they have gaps, autocorrelation,
/// lags up to `reach`, outliers or long tails. Every column must vary.
std::optional<Estimate> learn_from_plain_table(const Matrix& rows, const Moments& moments, Index reach,
                                               plus::GraphSearch& search, Monitor& monitor);

}  // namespace figlearn::automatic
