#pragma once

#include <vector>

#include "linalg/matrix.hpp"

// Tests of which methods differ over many problems: Friedman's, then Wilcoxon's for
// each pair, whose verdict does not depend on the other methods. A loss is lower for a better method, and may
// be infinite. Losses that differ only by rounding are tied.
namespace figlearn {

inline constexpr double significance_level = 0.05;
/// The pairs to test grow as its square.
inline constexpr std::size_t most_paired_methods = 200;

/// Means of the same scores in another order differ by rounding.
inline bool is_tied_or_less(double loss, double other) {
  return loss <= other + 1e-10 * std::abs(other);
}

struct FriedmanTest {
  /// 1 is the best. Tied methods share the mean of their ranks.
  Array mean_ranks;
  /// Corrected for ties.
  double statistic = 0;
  /// From the χ² distribution.
  double p = 1;
};

/// `losses` has a row for each block, at least one, and a column for each method, at least two.
FriedmanTest friedman_test(const Matrix& losses);

struct SignedRankTest {
  /// Two-sided.
  double p = 1;
  bool favours_first = false;
};

/// Blocks in which the two are tied are dropped. Exact for up to 50 others, with ties among the differences
/// too, and from the normal distribution beyond.
SignedRankTest signed_rank_test(const Array& first, const Array& second);

std::vector<double> holm_corrected(const std::vector<double>& p_values);

/// With fewer blocks, no pair of so many methods can differ after Holm's correction.
Index fewest_blocks(Index methods);

}  // namespace figlearn
