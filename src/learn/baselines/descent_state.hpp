#pragma once

#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn::baselines {

/// What the block descent carries from node to node: Θ = L + 11ᵀ/n and its inverse C.
struct DescentState {
  explicit DescentState(const Matrix& target)
      : k(target), theta(k.diagonal().cwiseInverse().asDiagonal()), inverse(k.diagonal().asDiagonal()) {}

  const Matrix& k;
  Matrix theta;
  Matrix inverse;
};

/// The descent's two steps, as their formulas read.
struct PlainDescent : DescentState {
  using DescentState::DescentState;

  /// Minimises over row and column u of Θ. False if a factorisation fails, which spoils the state.
  bool update_node(Index u);
  void add_to_diagonal(Index u, double change);
};

/// The same steps in place, with each node's pivoting started from its neighbours of the cycle before.
struct TunedDescent : DescentState {
  using DescentState::DescentState;

  bool update_node(Index u);
  void add_to_diagonal(Index u, double change);

 private:
  /// C += factor xxᵀ, which stays exactly symmetric.
  void add_outer_product(double factor, Vector x);

  std::vector<Flags> neighbours_ = std::vector<Flags>(k.rows(), Flags::Zero(k.rows()));
};

}  // namespace figlearn::baselines
