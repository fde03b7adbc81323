#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// A correlation matrix without what acts on nearly all nodes at once, and would link every pair.
struct Deflation {
  Matrix correlation;
  /// Hidden common causes.
  Index factors = 0;
  /// Sums over many nodes that hardly vary, as that of shares of a whole.
  Index constraints = 0;
};

/// Hidden factors take a matrix of low rank from a sparse precision (Chandrasekaran, Parrilo and Willsky,
/// 2012). That matrix is fitted to the pairs that look like no edge, and put back. So a strong direction that
/// the graph itself explains is left alone.
Deflation deflate(const Matrix& correlation, double rows);

}  // namespace figlearn
