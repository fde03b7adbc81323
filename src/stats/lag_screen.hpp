#pragma once

#include <optional>

#include "base/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

/// In each matrix, entry (i, j) is about the effect of node i on node j at its likeliest lag.
struct LagScreen {
  Matrix lag;
  /// The partial correlation there, given the few other lagged effects on j.
  Matrix effect;
  /// That in standard errors, less what the search over so many lags would give by chance.
  Matrix score;
};

/// A model file keeps a lag in a byte.
inline constexpr Index longest_lag = 255;

/// The longest lag to look for: `wanted`, or else as far as the rows and a modest cost allow.
Index lag_reach(Index rows, Index nodes, std::optional<Index> wanted);

/// The size that any of so many standard normal scores passes in one table of a hundred.
double chance_level(double scores);

/// Each column less what its own last few rows predict. A cell is a gap if it or the one before it was,
/// or if one of those rows was empty.
Matrix own_innovations(const Matrix& standard);

/// Cross-correlates columns that are each white (Haugh, 1976), at every lag up to `reach`. Forward selection
/// then tells a direct effect from one that is passed on. It costs little for each lag, and no rows.
LagScreen screen_lags(const Matrix& white, Index reach, Monitor& monitor);

}  // namespace figlearn
