#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <vector>

#include "learn/figlearn/tuned/panel_matrix.hpp"

namespace figlearn::wasserstein {

/// Enough to follow a curve, or a line with an oscillation on it. More take longer and foretell little more.
inline constexpr std::size_t trail_moves = 3;

/// The last of a sequence of lower matrices, and the moves that led to it, in any order.
struct Trail {
  explicit Trail(std::size_t size) : end(size, Shape::lower), moves(trail_moves, end) {}

  PanelMatrix end;
  std::vector<PanelMatrix> moves;
};

/// The products of a move from a trail's end with each of the trail's moves, and last with itself.
using Overlaps = Eigen::Vector<float, trail_moves + 1>;

}  // namespace figlearn::wasserstein
