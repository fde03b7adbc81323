#pragma once

#include "learn/baselines/minimise.hpp"
#include "linalg/eigensolver.hpp"

namespace figlearn::baselines {

/// The sparsest Laplacian that nearly has the covariance's eigenvectors V: Segarra, Marques, Mateos and
/// Ribeiro, "Network topology inference from spectral templates" (2017), in its robust form.
///
/// The weights w ≥ 0 and eigenvalues λ minimise ½‖L(w) - V diag(λ) Vᵀ‖² + ρ Σw, where ρ is `penalty` times
/// the least ρ that leaves no edge. The empty and the complete graph have any eigenvectors, so λ must grow by
/// at least 1 from each template to the next, in the order that the filter's trend gives their variances.
/// Templates of equal variance share an eigenvalue. `templates` is a `centred_spectrum`.
Solution solve_templates(const Spectrum& templates, Trend trend, double penalty, const Stopping& stopping,
                         Monitor& monitor);

}  // namespace figlearn::baselines
