#include "learn/plus/gaussian_posterior.hpp"

#include "graph/pairs.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::plus {
namespace {

/// The diagonal of U X Uᵀ.
Array degrees_of(const Matrix& x, const Matrix& u) {
  return Matrix(u * x).cwiseProduct(u).rowwise().sum();
}

/// Entry (i, j) is the mean of `x` over pairs of eigenvectors, by their shares in nodes i and j.
Matrix seen_from_nodes(const Matrix& x, const Matrix& u) {
  const double n = u.rows();
  return from_basis(x, u.array().square() * (n / (n - 1)));
}

/// A weight is seen in its own entry of L, and in two degrees, each of which it shares with n others.
Array added_precisions(const Matrix& entry_variance, double precision) {
  const Array of_degree = entry_variance.diagonal();
  const Array alone = (1 / of_degree - precision) / 2;
  const Array by_degree = alone / (1 + of_degree.size() * alone * of_degree);
  return (1 / pairs_of(entry_variance) - precision + pair_sums(by_degree)).max(1e-6 * precision);
}

}  // namespace

GaussianPosterior gaussian_posterior(const Expansion& expansion, const Matrix& basis, const Array& weights,
                                     const GaussianPrior& prior, ConjugateGradients& solver) {
  const Index n = basis.rows();
  const double gamma = prior.precision;
  const ArrayXX& k = expansion.information;
  const ArrayXX offset = in_basis(laplacian_of_pairs(weights - prior.mean, n), basis);

  // The shift's Laplacian Y, with degrees d, satisfies (γ + k) ∘ Y = k ∘ offset - 2 gradient + γ Uᵀ diag(d)
  // U.
  const ArrayXX variance = 1 / (gamma + k);
  ArrayXX shift = variance * (k * offset - 2 * expansion.gradient);
  const auto response = [&](const Array& d) -> Matrix {
    return gamma * variance * (basis.transpose() * Matrix(d.matrix().asDiagonal() * basis)).array();
  };
  const auto product = [&](const Array& d) -> Array { return d - degrees_of(response(d), basis); };
  const Matrix entry_variance = seen_from_nodes(variance, basis);
  const Array preconditioner = 1 - gamma * (1 - 2.0 / n) * entry_variance.diagonal().array();
  shift += response(solver.solve(product, preconditioner, degrees_of(shift, basis))).array();

  const ArrayXX step = shift - offset;
  const double decrease = expansion.quadratic_term(step);
  return {-pairs_of(from_basis(shift, basis)),
          step.matrix().diagonal(),
          expansion.value + expansion.linear_term(step) + decrease,
          decrease,
          (k * step.square()).rowwise().sum().maxCoeff(),
          added_precisions(entry_variance, gamma),
          variance.rowwise().sum()};
}

}  // namespace figlearn::plus
