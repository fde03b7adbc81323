#include "learn/plus/likelihood.hpp"

#include "linalg/functions.hpp"

namespace figlearn::plus {

ArrayXX sensitivities(const FilterValues& filter) {
  const Array variances = filter.log_variance.exp();
  const Array gains = variances.sqrt();
  const ArrayXX gaps = outer_differences(filter.eigenvalues);
  const ArrayXX quotients = outer_differences(variances) / (outer_products(gains) * gaps);
  return (gaps.abs() < least_gap).select(outer_sums(filter.slope / 2, filter.slope / 2), quotients);
}

Expansion expand_likelihood(const FilterValues& filter, const Matrix& covariance, double signals) {
  const Matrix whitened = covariance.array() * outer_products((-filter.log_variance / 2).exp());
  const ArrayXX s = sensitivities(filter);
  return {signals / 2 * (filter.log_variance.sum() + whitened.trace()),
          -signals / 2 * s * with_ridge(whitened, -1).array(), signals * s.square()};
}

double occam_cost(const ArrayXX& information, double precision) {
  const double n = information.rows() + 1;
  const double explained = (information / (information + precision)).mean();
  return sum_of_logs(1 + information / precision) / 4 + n / 2 * std::log1p(n * explained / 2);
}

Array occam_gradient(const FilterValues& filter, const ArrayXX& information, double precision) {
  const Array variances = filter.log_variance.exp();
  const ArrayXX gaps = outer_differences(filter.eigenvalues);
  const ArrayXX differences = outer_differences(variances);
  const ArrayXX coth = outer_sums(variances, variances) / differences;
  const ArrayXX terms =
      information / (information + precision) * (coth.colwise() * filter.slope / 2 - 1 / gaps);
  return (gaps.abs() < least_gap || differences == 0).select(0, terms).rowwise().sum();
}

}  // namespace figlearn::plus
