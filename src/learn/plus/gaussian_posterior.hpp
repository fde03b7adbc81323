#pragma once

#include "learn/plus/conjugate_gradients.hpp"
#include "learn/plus/likelihood.hpp"

namespace figlearn::plus {

/// Independent Gaussians on the weights, all of one precision γ.
struct GaussianPrior {
  Array mean;
  double precision = 1;
};

struct GaussianPosterior {
  /// The posterior mean less the prior's.
  Array shift;
  /// The step there, on the diagonal of UᵀLU.
  Array eigenvalue_step;
  /// The expanded negative log-likelihood there.
  double likelihood_cost = 0;
  /// The decrease that the expansion predicts: half the step's squared length in the Fisher metric.
  double predicted_decrease = 0;
  /// The greatest part of twice that which falls in one row.
  double greatest_row_decrease = 0;
  /// H: the precision that the data add to each weight, with the other weights integrated out. Approximate.
  Array added_precision;
  /// For each eigenvalue, the posterior variance of its row of UᵀLU.
  Array eigenvalue_variances;
};

/// Combines the prior with the likelihood as expanded about `weights`, whose Laplacian has the eigenvectors
/// `basis` off the constant vector.
///
/// Since ‖L‖² = 2‖w‖² + ‖degrees‖², the posterior precision is diagonal in that basis but for a term in the n
/// degrees. So only these are found iteratively, by a solver of size n, in about three products.
GaussianPosterior gaussian_posterior(const Expansion& expansion, const Matrix& basis, const Array& weights,
                                     const GaussianPrior& prior, ConjugateGradients& solver);

}  // namespace figlearn::plus
