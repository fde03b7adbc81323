#include "learn/baselines/pivoting.hpp"

#include "linalg/cholesky.hpp"

namespace figlearn::baselines {

std::optional<Vector> nonnegative_minimum(const Matrix& q, const Vector& b, Flags& free) {
  constexpr double tolerance = 1e-10;
  constexpr int max_rounds = 100;
  constexpr int block_tries = 3;
  std::size_t fewest = b.size() + 1;
  int tries_left = block_tries;
  for (int round = 1;; ++round) {
    const Indices places = indices_where(free);
    const auto factor = Cholesky::of(q(places, places));
    if (!factor) return std::nullopt;
    Vector x = Vector::Zero(b.size());
    x(places) = factor->solve(b(places));

    const Vector image = q * x;
    Indices wrong = indices_where(free.select(x, image - b).array() < -tolerance);
    if (wrong.empty() || round == max_rounds) return x;
    if (wrong.size() < fewest) {
      fewest = wrong.size();
      tries_left = block_tries;
    } else if (--tries_left < 0) {
      // Exchanging blocks can cycle; exchanging the last entry alone cannot.
      wrong = {wrong.back()};
    }
    for (const Index i : wrong) free[i] = !free[i];
  }
}

}  // namespace figlearn::baselines
