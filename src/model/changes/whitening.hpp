#pragma once

#include "linalg/eigensolver.hpp"
#include "linalg/products.hpp"

namespace figlearn::changes {

/// (C + ridge I)^-½, for columns of about one size. Of all whitenings it leaves each column closest to its
/// node, so a change of one edge shows mostly in the product of that edge's two columns.
inline Matrix whitener(const Matrix& covariance) {
  // As a share of the mean variance. Weaker directions would magnify each small error in a loudness. Tuned.
  constexpr double ridge = 0.05;
  const auto [values, vectors] = decompose(covariance);
  return compose(vectors, (values.max(0) + ridge * values.mean() + 1e-300).rsqrt());
}

}  // namespace figlearn::changes
