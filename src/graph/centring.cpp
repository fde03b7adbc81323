#include "graph/centring.hpp"

#include "linalg/functions.hpp"

namespace figlearn {

Matrix double_centred(const Matrix& a) {
  const Array means = a.rowwise().mean();
  return a.array() + (means.mean() - outer_sums(means, means));
}

Spectrum decompose_off_constant(Matrix a) {
  // Lifting the constant vector's eigenvalue above the rest puts it last.
  const Index n = a.rows();
  a.array() += (2 * a.norm() + 1) / n;
  const Spectrum all = decompose(a);
  return {all.values.head(n - 1), all.vectors.leftCols(n - 1)};
}

}  // namespace figlearn
