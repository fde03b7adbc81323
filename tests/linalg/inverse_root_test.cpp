#include <rapidcheck/gtest.h>

#include "graph/signals.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/products.hpp"
#include "support/matrices.hpp"

namespace figlearn {
namespace {

RC_GTEST_PROP(InverseRoot, IsTriangularAndAgreesWithLapack, (std::uint16_t seed)) {
  Random random(seed);
  const Index n = 1 + random.below(70);
  Matrix a = with_ridge(gram(white_noise(n, n, random)), 1e-3);
  const Matrix root = inverse_root(a).value();
  RC_ASSERT(root.isLowerTriangular(0));
  RC_ASSERT(testing::relative_distance(gram(root), Cholesky::of(a).value().inverse()) < 1e-9);
  a.diagonal()[random.below(n)] = seed % 2 == 0 ? 0 : NAN;
  RC_ASSERT(!inverse_root(a));
}

}  // namespace
}  // namespace figlearn
