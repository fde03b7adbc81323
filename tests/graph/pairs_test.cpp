#include "graph/pairs.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "graph/signals.hpp"
#include "support/matrices.hpp"

namespace figlearn {
namespace {

using testing::identical;
using testing::largest_difference;

/// formula(i, j) for the pairs i < j, row by row.
template <typename Formula>
Array over_pairs(Index nodes, const Formula& formula) {
  std::vector<double> values;
  for (Index i = 0; i < nodes; ++i) {
    for (Index j = i + 1; j < nodes; ++j) values.push_back(formula(i, j));
  }
  return as_array(values);
}

RC_GTEST_PROP(Pairs, FollowTheirFormulasRowByRow, (std::uint64_t seed)) {
  Random random(seed);
  const Index n = 1 + random.below(12);
  const Matrix a = white_noise(n, n, random);
  const Array x = white_noise(n, 1, random);
  RC_ASSERT(identical(pairs_of(a), over_pairs(n, a)));
  RC_ASSERT(identical(pair_sums(x), over_pairs(n, [&](Index i, Index j) { return x[i] + x[j]; })));
  RC_ASSERT(identical(pair_differences(x), over_pairs(n, [&](Index i, Index j) { return x[i] - x[j]; })));
  const Array distances = over_pairs(n, [&](Index i, Index j) { return a(i, i) + a(j, j) - 2 * a(i, j); });
  RC_ASSERT(largest_difference(pair_distances(a), distances) < 1e-14);
}

RC_GTEST_PROP(Pairs, GiveTheGraphThatTheirEdgesAddUpTo, (std::uint64_t seed)) {
  Random random(seed);
  const Index n = 1 + random.below(12);
  const Array weights = white_noise(n * (n - 1) / 2, 1, random);
  Matrix graph = Matrix::Zero(n, n);
  Array degrees = Array::Zero(n);
  for (Index i = 0, pair = 0; i < n; ++i) {
    for (Index j = i + 1; j < n; ++j, ++pair) {
      graph(i, j) = graph(j, i) = weights[pair];
      degrees[i] += weights[pair];
      degrees[j] += weights[pair];
    }
  }
  RC_ASSERT(identical(matrix_of_pairs(weights, n), graph));
  RC_ASSERT(largest_difference(degrees_of_pairs(weights, n), degrees) < 1e-13);
  const Matrix expected = Matrix(degrees.matrix().asDiagonal()) - graph;
  RC_ASSERT(largest_difference(laplacian_of_pairs(weights, n), expected) < 1e-13);
}

}  // namespace
}  // namespace figlearn
