#pragma once

#include <cstddef>

#include "learn/figlearn/tuned/algebra.hpp"

namespace figlearn::wasserstein {

/// Takes a sequence of symmetric matrices into one orthonormal basis, with few products.
///
/// The change of basis is linear and keeps lengths. So where a matrix is close to the last one that was
/// multiplied out, plus a combination of the moves that led to that one, the same combination of their images
/// is just as close to its image. The error is thus known before any product is made.
class BasisChange {
 public:
  /// `basis` must outlive it.
  BasisChange(const PanelMatrix& basis, PanelAlgebra& algebra);

  /// Call when the basis has changed.
  void forget();

  /// result = basisᵀ (half + halfᵀ) basis, for a matrix whose half differs from `half` by a sum of squares
  /// below `allowance`.
  void apply(const PanelMatrix& half, double allowance, PanelMatrix& result);

 private:
  using ByMove = Eigen::Vector<double, trail_moves>;
  using Gram = Eigen::Matrix<double, trail_moves, trail_moves>;

  void add_move(const PanelMatrix& half, const PanelMatrix& image, const Overlaps& overlaps);

  const PanelMatrix& basis_;
  PanelAlgebra& algebra_;
  Trail inputs_;
  Trail images_;
  /// Whether the trails' ends belong to the basis as it is.
  bool has_end_ = false;
  std::size_t oldest_ = 0;
  /// The products of the inputs' moves with each other; 0 for a move that is not known.
  Gram gram_ = Gram::Zero();
  /// Its inverse on the moves that are known.
  Gram inverse_ = Gram::Zero();
};

}  // namespace figlearn::wasserstein
