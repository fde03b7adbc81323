#include "stats/permutation.hpp"

#include <gtest/gtest.h>

#include <boost/math/distributions/students_t.hpp>

#include "graph/signals.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"
#include "stats/levels.hpp"

namespace figlearn {
namespace {

Relabelling two_samples(Index first, Index second, const Matrix& covariates) {
  Array condition = Array::Zero(first + second);
  condition.tail(second) = 1;
  return {condition, covariates, {indices_where(Flags::Ones(first + second))}};
}

TEST(Permutation, AgreesWithStudentOnNormalSamples) {
  Random random(1);
  Monitor silent;
  const Matrix values = white_noise(40, 5, random);
  const PermutationTests tests =
      permutation_tests({values}, two_samples(20, 20, Matrix(40, 0)), 4000, 0, silent);
  for (Index j = 0; j < values.cols(); ++j) {
    const Array first = values.col(j).head(20);
    const Array second = values.col(j).tail(20);
    const double t =
        (second.mean() - first.mean()) / std::sqrt((variance_of(first) + variance_of(second)) / 19);
    EXPECT_NEAR(tests.differences[j], second.mean() - first.mean(), 1e-12);
    EXPECT_NEAR(tests.p[j], 2 * cdf(boost::math::students_t(38), -std::abs(t)), 0.02);
  }
}

TEST(Permutation, HoldsItsLevelWithACovariateAndUnequalVariances) {
  Random random(2);
  Monitor silent;
  Matrix covariate = white_noise(60, 1, random);
  covariate.bottomRows(15).array() += 1;
  Matrix values = white_noise(60, 2000, random);
  values.bottomRows(15) *= 2;
  values += covariate * white_noise(1, 2000, random);
  const PermutationTests tests = permutation_tests({values}, two_samples(45, 15, covariate), 99, 0, silent);
  EXPECT_NEAR((tests.p < 0.05).cast<double>().mean(), 0.05, 0.025);
}

TEST(Levels, UntiedRowsOfCentredNoiseAreOrthonormal) {
  for (const Index rows : {2, 3, 7}) {
    // Each column is one direction of the noise, so the rows' products are their covariances.
    const Matrix centred = Matrix::Identity(rows, rows).array() - 1.0 / rows;
    const Matrix free = untied(centred, {indices_where(Flags::Ones(rows))});
    EXPECT_TRUE(free.bottomRows(1).array().isNaN().all());
    EXPECT_TRUE(gram(free.topRows(rows - 1).transpose()).isIdentity(1e-12));
  }
}

}  // namespace
}  // namespace figlearn
