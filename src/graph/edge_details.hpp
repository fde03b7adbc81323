#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

#include "linalg/matrix.hpp"

namespace figlearn {

/// What is known of each edge beyond its weight. The matrices are zero where there is no edge.
struct EdgeDetails {
  /// A partial correlation, whose sign is the edge's. Symmetric.
  Matrix strength;
  /// Entry (i, j) is the number of rows after which node i acts on node j, or 0 if no such effect was seen.
  Matrix lag;
  /// Empty unless the rows were resampled: the share of the resamples that have the edge, and the ends of its
  /// strength's 95% interval.
  Matrix stability = {};
  Matrix lowest = {};
  Matrix highest = {};

  bool is_resampled() const { return stability.size() > 0; }
};

struct EdgeStability {
  double share = 0;
  double lowest = 0;
  double highest = 0;
};

/// The same of one edge, from its source to its target.
struct EdgeDetail {
  double strength = 0;
  /// The shorter one, if the edge acts both ways.
  int lag = 0;
  /// "forward", "backward", "both" or "none".
  std::string_view direction;
  std::optional<EdgeStability> stability;

  /// A lag is 0 if the edge does not act that way.
  EdgeDetail(double of_edge, double forward_lag, double backward_lag) : strength(of_edge) {
    const auto [shorter, longer] = std::minmax(forward_lag, backward_lag);
    lag = static_cast<int>(shorter > 0 ? shorter : longer);
    direction = shorter > 0 ? "both" : lag == 0 ? "none" : forward_lag > 0 ? "forward" : "backward";
  }

  EdgeDetail(const EdgeDetails& details, Index source, Index target)
      : EdgeDetail(details.strength(source, target), details.lag(source, target),
                   details.lag(target, source)) {
    if (details.is_resampled())
      stability = {details.stability(source, target), details.lowest(source, target),
                   details.highest(source, target)};
  }

  int sign() const { return strength < 0 ? -1 : 1; }
};

}  // namespace figlearn
