#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// Marchenko and Pastur's (1967) bound on the eigenvalues of the correlation matrix of independent columns.
double chance_eigenvalue(Index columns, double rows);

/// Nothing is known of a sum over many columns that hardly varies, as that of shares of a whole. So it gets
/// the greatest variance, and then acts as a factor does. Returns the number of such sums.
Index lift_constraints(Matrix& correlation, double rows);

/// A correlation matrix without the few directions that may be common causes.
struct Deflation {
  Matrix correlation;
  /// For each direction, the share of the precision that it had taken: near 1 for a strong factor, and near 0
  /// if a sparse graph explains it. Descending.
  Array sizes;
  /// For each, its median squared entry times the nodes: 1 if it is constant, 0.45 if it is random, and near
  /// 0 if it lies on a hub or a clique.
  Array reaches;
};

/// Hidden factors take a matrix of low rank from a sparse precision (Chandrasekaran, Parrilo and Willsky,
/// 2012). That matrix is fitted to the pairs that look like no edge, and put back. Whether its directions are
/// factors is for the caller to weigh.
Deflation deflate(const Matrix& correlation, double rows);

}  // namespace figlearn
