#include "graph/centring.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <numbers>

#include "graph/laplacian.hpp"
#include "graph/signals.hpp"
#include "linalg/products.hpp"
#include "support/matrices.hpp"

namespace figlearn {
namespace {

using testing::largest_difference;

/// P = I - 11ᵀ/n
Matrix off_constant_projector(Index n) {
  return Matrix::Identity(n, n).array() - 1.0 / n;
}

RC_GTEST_PROP(Centring, ProjectsOnBothSides, (std::uint64_t seed)) {
  Random random(seed);
  const Index n = 1 + random.below(12);
  const Matrix a = gram(white_noise(3, n, random));
  const Matrix p = off_constant_projector(n);
  RC_ASSERT(largest_difference(double_centred(a), p * a * p) < 1e-12);
}

// The matrix has eigenvalues of both signs, and often several that are zero like the constant vector's.
RC_GTEST_PROP(Centring, DecomposesOnABasisOfAllButTheConstantVector, (std::uint64_t seed)) {
  Random random(seed);
  const Index n = 2 + random.below(11);
  const Matrix p = off_constant_projector(n);
  const Matrix directions = p * white_noise(n, 3, random);
  const Matrix a = compose(directions, Vector{{-2, 1, 5}});
  const Spectrum spectrum = decompose_off_constant(a);
  RC_ASSERT(spectrum.values.size() == n - 1);
  RC_ASSERT(largest_difference(gram(spectrum.vectors.transpose()), p) < 1e-12);
  RC_ASSERT(largest_difference(compose(spectrum.vectors, spectrum.values), a) < 1e-11);
}

TEST(Centring, LeavesThePathGraphsSpectrumWithoutItsZero) {
  constexpr Index n = 9;
  Matrix path = Matrix::Zero(n, n);
  for (Index i = 1; i < n; ++i) set_edge(path, i - 1, i);
  const Array expected = 2 - 2 * (std::numbers::pi / n * Array::LinSpaced(n - 1, 1, n - 1)).cos();
  EXPECT_LT(largest_difference(decompose_off_constant(laplacian(path)).values, expected), 1e-12);
}

TEST(Centring, TellsTheConstantVectorFromTheOthersInAGraphWithoutEdges) {
  const Spectrum spectrum = decompose_off_constant(Matrix::Zero(5, 5));
  EXPECT_LT(largest_difference(spectrum.values, Array::Zero(4)), 1e-14);
  EXPECT_LT(largest_difference(gram(spectrum.vectors.transpose()), off_constant_projector(5)), 1e-14);
}

}  // namespace
}  // namespace figlearn
