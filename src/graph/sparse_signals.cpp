#include "graph/sparse_signals.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "graph/sparse_laplacian.hpp"
#include "linalg/functions.hpp"

namespace figlearn {
namespace {

/// Numbers with the eigenvalues' maximum, mean and variance, which is all that a filter places itself by.
Array stand_in_eigenvalues(const SparseLaplacian& laplacian, Index nodes) {
  PetscScalar trace = 0;
  PetscReal norm = 0;
  check_petsc(MatGetTrace(laplacian.matrix(), &trace));
  check_petsc(MatNorm(laplacian.matrix(), NORM_FROBENIUS, &norm));
  const double top = laplacian.largest_eigenvalue();
  const auto others = static_cast<double>(nodes - 1);
  const double mean = (trace - top) / others;
  const double variance = std::max(0.0, (squared(norm) - squared(top)) / others - squared(mean));
  // With one far below and the rest equal, the others reach no higher than the true ones do.
  Array values = Array::Constant(nodes, mean + std::sqrt(variance / std::max(others - 1, 1.0)));
  values[0] = mean - std::sqrt(variance * (others - 1));
  values[nodes - 1] = top;
  return values;
}

}  // namespace

Array polynomial_for(const Filter& filter, const Array& eigenvalues, double bound) {
  const auto gain = filter.curve(eigenvalues).gain;
  const Array points = Array::LinSpaced(20 * max_polynomial_degree, 0, bound);
  const Array gains = points.unaryExpr(gain);
  const double allowed = polynomial_tolerance * gains.abs().maxCoeff();
  const Array all = chebyshev_coefficients(gain, bound, 2 * max_polynomial_degree);
  // No Chebyshev polynomial exceeds 1, so the dropped coefficients bound the error.
  Index degree = all.size() - 1;
  for (double dropped = 0; degree > 0 && (dropped += std::abs(all[degree])) <= allowed / 2;) --degree;
  Array kept = all.head(degree + 1);
  // The points include 0, where a filter may jump.
  if (degree <= max_polynomial_degree && gains.allFinite() &&
      ((chebyshev_values(kept, bound, points) - gains).abs() <= allowed).all())
    return kept;
  throw InputError(fmt::format(
      "past {} nodes a filter is applied as a polynomial, and none of degree {} is close to this {} filter "
      "from 0 "
      "to {:.3g}; choose a smoother one, such as power with exponent = -0.5, or a graph with lower degrees",
      max_nodes, max_polynomial_degree, filter.kind->name, bound));
}

void filter_by_polynomial(Matrix& rows, const SparseGraph& graph, const Filter& filter,
                          const std::function<void()>& tick) {
  const SparseLaplacian laplacian(graph, Layout(graph.nodes));
  const Array coefficients =
      polynomial_for(filter, stand_in_eigenvalues(laplacian, graph.nodes), laplacian.bound());
  // PETSc's product takes four signals at a time, and more would only leave the cache.
  constexpr Index block = 4;
  for (Index first = 0; first < rows.rows(); first += block) {
    auto signals = rows.middleRows(first, std::min(block, rows.rows() - first));
    signals = laplacian.filtered(signals, coefficients);
    if (tick) tick();
  }
}

}  // namespace figlearn
