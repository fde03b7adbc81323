#pragma once

#include "linalg/matrix.hpp"

namespace figlearn::plus {

/// What is assumed of φ(λ) = log h(λ)².
struct FilterPrior {
  /// Whether h(0) = 0, so that φ is expected to bend sharply towards λ = 0.
  bool singular_at_zero = false;
  /// Multiplies the penalties on bending.
  double smoothing = 1;
};

/// φ as a linear model: a cubic spline in u = log(λ + offset) with a penalty on its second differences
/// (Eilers and Marx, 1996), and three shapes that such a spline follows badly: a straight line in λ, and a
/// logarithmic pole beyond either end of the spectrum.
struct FilterBasis {
  /// A row for each eigenvalue and a column for each coefficient: the functions and their derivatives in λ.
  Matrix values;
  Matrix slopes;
  /// Coefficients θ cost θᵀPθ / 2.
  Matrix penalty;
};

/// Bending on a finer scale than the eigenvalues' posterior variances is penalised in proportion to the
/// number of signals, because the likelihood is expanded as if there were none.
FilterBasis filter_basis(const Array& eigenvalues, const Array& eigenvalue_variances, double signals,
                         const FilterPrior& prior);

}  // namespace figlearn::plus
