#pragma once

#include "learn/auto/views.hpp"

namespace figlearn::automatic {

/// What the classifier is told. Nothing in it depends on the nodes' order or units. A change here, or to
/// anything that it is made from, calls for `calibration/run.sh`.
struct Features {
  /// A row for each feature and a column for each pair.
  Matrix of_pairs;
  /// The first is the log of the number of nodes.
  Vector of_table;
};

Features features_of(const Examination& examination, Monitor& monitor);

}  // namespace figlearn::automatic
