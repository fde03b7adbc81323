#pragma once

#include "learn/plus/filter_basis.hpp"
#include "learn/plus/likelihood.hpp"

namespace figlearn::plus {

struct FilterFit {
  FilterValues values;
  /// The penalty that the basis charges for it.
  double roughness = 0;
  /// The Hessian of the roughness and the Occam cost in the basis's coefficients.
  Matrix prior_hessian;
};

/// The data for a filter: the sample's variance along each eigenvector of L.
struct SpectralVariances {
  Array eigenvalues;
  Array variances;
  double signals = 0;
};

/// Minimises the negative log-likelihood plus the roughness plus the Occam cost for weights of the given
/// prior precision, by Newton steps from `guess`, a value of φ at each eigenvalue. Throws Breakdown.
FilterFit fit_filter(const SpectralVariances& data, const FilterBasis& basis, double precision,
                     const Array& guess);

/// The same where the weights are known, so that there is no Occam cost.
FilterValues fit_filter_to_known_graph(const SpectralVariances& data, const FilterBasis& basis);

/// Strong signals fix h(L) but neither h nor L, so fitting the two in turn converges slowly. Given a step in
/// the eigenvalues under the fixed filter, this is the further step that they take once the filter is
/// profiled out. `prior_curvature` is that of the weights' prior in each eigenvalue.
Array profiled_step(const FilterFit& fit, const FilterBasis& basis, double signals, const Array& step,
                    const Array& prior_curvature);

}  // namespace figlearn::plus
