#include "linalg/single.hpp"

#include <gtest/gtest.h>

#include "graph/signals.hpp"
#include "linalg/eigensolver.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "linalg/runtime.hpp"
#include "support/matrices.hpp"

namespace figlearn {
namespace {

TEST(SinglePrecision, ASolverServesManyMatricesAndRefusesNaN) {
  Random random(2);
  for (const Index n : {1, 2, 40}) {
    SingleEigensolver solver(n);
    Eigen::ArrayXf values(n);
    for (int round = 0; round < 2; ++round) {
      const Matrix noise = white_noise(n, n, random);
      const Matrix a = noise + noise.transpose();
      SingleMatrix vectors = a.cast<float>();
      solver.solve(vectors.data(), values.data());
      EXPECT_LT(testing::relative_distance(compose_rows(vectors, values.cast<double>()).cast<double>(), a),
                1e-5);
    }
    SingleMatrix broken = SingleMatrix::Constant(n, n, NAN);
    EXPECT_THROW(solver.solve(broken.data(), values.data()), std::runtime_error);
  }
}

TEST(SinglePrecision, DecomposesAndComposesAsDoubleDoes) {
  Random random(1);
  for (const Index n : {1, 2, 31, 32, 33, 97, 98, 300}) {
    use_threads(1 + n % 3);
    const Matrix noise = white_noise(n, n, random);
    const Matrix a = noise + noise.transpose();
    SingleMatrix vectors = a.cast<float>();
    const Array values = decompose_in_place(vectors);
    EXPECT_LT(testing::relative_distance(values, decompose(a).values), 1e-5);
    EXPECT_LT(testing::relative_distance(compose_rows(vectors, values).cast<double>(), a), 1e-5);
    const SingleMatrix diagonal = values.cast<float>().matrix().asDiagonal();
    EXPECT_LT(testing::relative_distance(from_row_basis(diagonal, vectors).cast<double>(), a), 1e-5);
    EXPECT_LT(testing::relative_distance(in_row_basis(a.cast<float>(), vectors).cast<double>(),
                                         diagonal.cast<double>()),
              1e-5);
  }
}

TEST(LargeGaussian, HasTheInverseAsItsPrecision) {
  Random random(2);
  const Matrix covariance = gram(white_noise(600, 410, random));
  EXPECT_LT(
      testing::largest_difference(Gaussian(covariance).precision() * covariance, Matrix::Identity(410, 410)),
      1e-10);
}

TEST(InRuns, CoversEachItemOnceAlsoFromWithinThreads) {
  use_threads(3);
  for (const Index size : {0, 1, 1000, 1 << 20}) {
    ArrayXX visits = ArrayXX::Zero(4, 777);
    in_parallel(4, [&](Index k) {
      in_runs(777, size, [&](Index first, Index length) { visits.row(k).segment(first, length) += 1; });
    });
    EXPECT_TRUE((visits == 1).all()) << size;
  }
  Random random(3);
  const Matrix a = white_noise(500, 500, random);
  Matrix mirrored = by_rows(2 * a);
  mirror_upper(mirrored);
  EXPECT_TRUE(mirrored == 2 * Matrix(a.selfadjointView<Eigen::Upper>()));
  use_threads(1);
}

TEST(InParallel, DoesEachPartOnceAndPassesOnAnError) {
  use_threads(3);
  Array visits = Array::Zero(1000);
  in_parallel(visits.size(), [&](Index k) { ++visits[k]; });
  EXPECT_TRUE((visits == 1).all());
  EXPECT_THROW(in_parallel(100, [](Index k) { std::ignore = std::vector<int>(57).at(k); }),
               std::out_of_range);
  use_threads(1);
}

}  // namespace
}  // namespace figlearn
