#pragma once

#include "learn/method.hpp"

namespace figlearn::automatic {

struct PlainFit {
  std::optional<Estimate> estimate = std::nullopt;
  /// The moments were tried, and have no settled graph.
  bool shortcut_failed = false;
};

/// A shortcut for many nodes. It fits a settled graph first, and then checks the rows against that, which
/// costs far less than examining them with no model. It gives no estimate if they have gaps, memory, lags,
/// wild cells or long tails. Every column must vary.
PlainFit learn_from_plain_table(const Matrix& rows, const Moments& moments, Monitor& monitor);

}  // namespace figlearn::automatic
