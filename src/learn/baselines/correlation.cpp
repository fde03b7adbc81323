#include "learn/baselines/correlation.hpp"

#include <cmath>

#include "graph/pairs.hpp"
#include "learn/baselines/methods.hpp"
#include "learn/baselines/selection.hpp"

namespace figlearn::baselines {

Matrix correlations(const Matrix& a) {
  const Array variances = a.diagonal();
  const Vector scales = (variances > 1e-24 * a.trace()).select(1 / variances.sqrt(), 0);
  return matrix_of_pairs(pairs_of(scales.asDiagonal() * a * scales.asDiagonal()), a.rows());
}

Method correlation_method() {
  return {"correlation", "the most strongly correlated pairs", selection_options({sign_option()}),
          [](const Problem& problem, const Parameters& parameters, Monitor& monitor) {
            Selection selection(problem.moments, parameters);
            if (problem.is_standardised) selection.keep_signs();
            selection.offer(correlations(problem.moments.covariance), monitor);
            return selection.best_with_signs(monitor);
          },
          [](std::size_t nodes, const Parameters&) { return dense_cost(nodes, 5e-8); }};
}

}  // namespace figlearn::baselines
