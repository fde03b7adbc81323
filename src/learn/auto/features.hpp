#pragma once

#include "learn/auto/examination.hpp"
#include "linalg/single.hpp"

namespace figlearn::automatic {

/// What the classifier is told. A change here, or to anything that it is made from, calls for
/// `calibration/run.sh`.
struct Features {
  /// A row for each feature and a column for each pair; the first tells which pairs stand out. Neither this
  /// nor the next depends on the nodes' order, units or signs.
  SingleMatrix of_pairs;
  /// The first is the log of the number of nodes.
  Vector of_table;
};

Features features_of(const Examination& examination, Monitor& monitor);

/// Nearly linear for sizes within the noise, and logarithmic beyond.
inline double compressed(double score) {
  return std::asinh(score / 2);
}

}  // namespace figlearn::automatic
