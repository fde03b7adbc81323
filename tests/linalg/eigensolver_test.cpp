#include "linalg/eigensolver.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "graph/laplacian.hpp"
#include "graph/signals.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/products.hpp"
#include "support/matrices.hpp"

namespace figlearn {
namespace {

using testing::identical;

Matrix random_covariance(Index size, std::uint64_t seed) {
  Random random(seed);
  return gram(white_noise(2 * size, size, random));
}

TEST(Eigensolver, GivesThePathGraphsClosedFormSpectrum) {
  for (const Index n : {1, 2, 7, 60}) {
    Matrix path = Matrix::Zero(n, n);
    for (Index i = 1; i < n; ++i) set_edge(path, i - 1, i);
    const Spectrum spectrum = decompose(laplacian(path));
    for (Index k = 0; k < n; ++k) {
      EXPECT_NEAR(spectrum.values[k], 2 - 2 * std::cos(std::numbers::pi * double(k) / double(n)), 1e-12);
    }
  }
}

TEST(Eigensolver, RebuildsTheMatrixAndForgetsEarlierOnes) {
  Eigensolver solver(40);
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Matrix a = random_covariance(40, seed);
    const Spectrum spectrum = solver.solve(a);
    EXPECT_TRUE(std::is_sorted(spectrum.values.begin(), spectrum.values.end()));
    EXPECT_LT((compose(spectrum.vectors, spectrum.values) - a).norm(), 1e-10);
    EXPECT_LT((gram(spectrum.vectors) - Matrix::Identity(40, 40)).norm(), 1e-12);
    EXPECT_TRUE(identical(spectrum.vectors, decompose(a).vectors));
  }
}

TEST(Eigensolver, RefusesNaN) {
  EXPECT_THROW(decompose(Matrix::Constant(3, 3, NAN)), std::runtime_error);
}

TEST(Cholesky, AgreesWithTheSpectrum) {
  const Matrix a = random_covariance(12, 5);
  const auto factor = Cholesky::of(a);
  ASSERT_TRUE(factor);
  const Matrix identity = Matrix::Identity(12, 12);
  EXPECT_LT((a * factor->inverse() - identity).norm(), 1e-12);
  EXPECT_LT((factor->solve_rows(a) - identity).norm(), 1e-12);
  EXPECT_LT((factor->solve(a.col(3)) - identity.col(3)).norm(), 1e-12);
  EXPECT_NEAR(factor->log_determinant(), decompose(a).values.log().sum(), 1e-10);
  EXPECT_FALSE(Cholesky::of(-a));
}

}  // namespace
}  // namespace figlearn
