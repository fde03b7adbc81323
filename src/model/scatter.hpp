#pragma once

#include <span>

#include "linalg/moments.hpp"

namespace figlearn {

/// The mean and the covariance of a stream of rows, summed a block at a time by BLAS. The rows must lie
/// about zero, within a modest multiple of their spread: otherwise the sums cancel.
class Scatter {
 public:
  explicit Scatter(Index columns);

  void add(const Array& row);
  /// Needs two rows or more.
  Moments moments();

 private:
  void flush();

  Matrix block_;
  Index waiting_ = 0;
  Index count_ = 0;
  Vector sums_;
  Matrix products_;
};

}  // namespace figlearn
