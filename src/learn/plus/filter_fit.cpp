#include "learn/plus/filter_fit.hpp"

#include <algorithm>

#include "graph/pairs.hpp"
#include "learn/plus/breakdown.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::plus {
namespace {

constexpr int most_newton_steps = 8;       // Budget.
constexpr double newton_tolerance = 0.02;  // The change in φ at which they end. Budget.

Vector solve_positive(const Matrix& a, const Vector& b) {
  const auto factor = Cholesky::of(a);
  if (!factor) throw Breakdown("the filter is not determined");
  Vector x = factor->solve(b);
  if (!x.allFinite()) throw Breakdown("the filter is not finite");
  return x;
}

Vector coefficients_near(const Array& guess, const FilterBasis& basis, double signals) {
  // A hundredth of the penalty is enough to make them unique.
  return solve_positive(gram(basis.values) + 0.01 / (signals / 2) * basis.penalty,
                        basis.values.transpose() * guess.matrix());
}

/// The matrix C for which Cφ is the Occam cost's gradient in φ. The quadratic φᵀCφ / 2 stands in for it.
Matrix occam_curvature(const FilterValues& filter, double signals, double precision) {
  const Index size = filter.eigenvalues.size();
  const Array s = pairs_of(sensitivities(filter));
  const Array gaps = pair_differences(filter.eigenvalues);
  const Array rises = pair_differences(filter.log_variance);
  const Array variances = 1 / (precision + signals * s.square());
  const Array on_diagonal = 1 / (precision + signals * filter.slope.square());
  const double explained = (1 - precision * variances).sum() + (1 - precision * on_diagonal).sum() / 2;

  // sinh(rise) / rise, by way of s.
  const Array half_sinh = s * gaps / 2;
  const Array growth =
      (rises.abs() < 1e-5).select(1, Array(2 * half_sinh * (1 + half_sinh.square()).sqrt() / rises));
  const Array weights =
      signals * variances * growth * (1 + precision * variances / (1 + explained / size)) / gaps.square();
  return laplacian_of_pairs((gaps.abs() < least_gap).select(0, weights), size);
}

}  // namespace

FilterFit fit_filter(const SpectralVariances& data, const FilterBasis& basis, double precision,
                     const Array& guess) {
  const double half = data.signals / 2;
  const Matrix& design = basis.values;
  Vector theta = coefficients_near(guess, basis, data.signals);
  const auto evaluate = [&] { return FilterValues{data.eigenvalues, design * theta, basis.slopes * theta}; };
  FilterValues filter = evaluate();
  for (int iteration = 0; iteration < most_newton_steps; ++iteration) {
    const Array ratios = data.variances * (-filter.log_variance).exp();
    Matrix curvature = occam_curvature(filter, data.signals, precision);
    const Vector gradient = curvature * filter.log_variance.matrix() + (half * (1 - ratios)).matrix();
    curvature.diagonal().array() += half * ratios.max(1);
    const Vector step = solve_positive(in_basis(curvature, design) + basis.penalty,
                                       design.transpose() * gradient + basis.penalty * theta);
    theta -= step;
    filter = evaluate();
    if ((design * step).cwiseAbs().maxCoeff() < newton_tolerance) break;
  }
  return {filter, theta.dot(basis.penalty * theta) / 2,
          in_basis(occam_curvature(filter, data.signals, precision), design) + basis.penalty};
}

FilterValues fit_filter_to_known_graph(const SpectralVariances& data, const FilterBasis& basis) {
  const double half = data.signals / 2;
  const Matrix& design = basis.values;
  Vector theta = coefficients_near(data.variances.log(), basis, data.signals);
  for (int iteration = 0; iteration < most_newton_steps; ++iteration) {
    const Array ratios = data.variances * (-(design * theta).array()).exp();
    theta -= solve_positive(compose(design.transpose(), half * ratios.max(1)) + basis.penalty,
                            design.transpose() * (half * (1 - ratios)).matrix() + basis.penalty * theta);
  }
  return {data.eigenvalues, design * theta, basis.slopes * theta};
}

Array profiled_step(const FilterFit& fit, const FilterBasis& basis, double signals, const Array& step,
                    const Array& prior_curvature) {
  const Array& slope = fit.values.slope;
  const double half = signals / 2;
  const Array curvature = half * prior_curvature / (prior_curvature + half * slope.square());
  const Vector gradient = half * slope * step;
  const Matrix hessian = compose(basis.values.transpose(), curvature) + fit.prior_hessian;
  const Array change = basis.values * solve_positive(hessian, basis.values.transpose() * gradient);
  return change * curvature * slope / prior_curvature;
}

}  // namespace figlearn::plus
