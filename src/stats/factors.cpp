#include "stats/factors.hpp"

#include <algorithm>

#include "linalg/eigensolver.hpp"
#include "linalg/functions.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"

namespace figlearn {
namespace {

// All tuned. A direction's "reach" is its median squared entry times the nodes: 1 if it is constant, 0.45 if
// it is random, and near 0 if it lies on a few nodes.
constexpr double constraint_gap = 1.8;    // from a constraint's variance to the next, with many rows
constexpr double constraint_reach = 0.2;  // Less is a copy or a sum of a few columns, and those are edges.
constexpr double factor_level = 0.2;      // of the precision's median eigenvalue, which a factor stays under
constexpr double factor_gap = 1.6;        // from the last factor's eigenvalue to the next
constexpr double factor_size = 0.55;      // of the precision along it, that it must have taken away
constexpr double factor_reach = 0.1;
constexpr double edge_level = 2.5;      // in deviations of the bulk, where an entry's weight has fallen to ¼
constexpr double relaxation = 1.5;      // lengthens the steps, which the weights shorten
constexpr double turning_inertia = 10;  // for each node per row
constexpr Index nodes_per_factor = 5;
// Budgets.
constexpr Index most_constraints = 4;
constexpr Index most_factors = 10;
constexpr int finding_steps = 10;
constexpr int turning_steps = 12;
constexpr double greatest_size = 1.2;  // A factor takes all of a unit precision, or less. Guard.

double reach_of(const Matrix& directions) {
  return known_quantile(directions.rowwise().squaredNorm(), 0.5) * directions.rows() / directions.cols();
}

/// Nothing is known of a constrained direction, so it gets the greatest variance, and then passes for a
/// factor if the graph does not explain that.
Index lift_constraints(Matrix& correlation, double rows) {
  const Index n = correlation.rows();
  if (rows <= n + 1) return 0;
  auto [values, vectors] = decompose(correlation);
  values = values.max(1e-9);
  for (Index count = std::min(most_constraints, n / 4); count > 0; --count) {
    if (values[count] < constraint_gap * (1 + 3 * n / rows) * values[count - 1]) continue;
    if (reach_of(vectors.leftCols(count)) < constraint_reach) continue;
    values.head(count) = values.maxCoeff();
    correlation = correlation_of(compose(vectors, values));
    return count;
  }
  return 0;
}

/// From the ascending eigenvalues of a precision with a unit diagonal.
Index count_strong_directions(const Array& values) {
  const double level = factor_level * values[values.size() / 2];
  Index count = std::min(most_factors, values.size() / nodes_per_factor);
  while (count > 0 && !(values[count - 1] < level && values[count] > factor_gap * values[count - 1])) --count;
  return count;
}

/// A step of iteratively reweighted least squares off the diagonal: the matrix that the next fit should be
/// near.
Matrix reweighted_target(const Matrix& precision, const Spectrum& missing) {
  const Matrix fitted = compose(missing.vectors, missing.values);
  ArrayXX errors = -precision - fitted;
  errors.matrix().diagonal().setZero();
  std::vector<double> sizes;
  for (Index i = 1; i < errors.rows(); ++i) sizes.insert(sizes.end(), &errors(i, 0), &errors(i, i));
  const double bulk = std::max(known_quantile(as_array(sizes).abs(), 0.5) / normal_median, 1e-9);
  return fitted.array() + relaxation * errors / (1 + (errors / (edge_level * bulk)).square()).square();
}

/// The part of the target within the span of an orthonormal basis, with no negative eigenvalue.
Spectrum projected(const Matrix& target, const Matrix& basis) {
  const Spectrum within = decompose(in_basis(target, basis));
  return {within.values.max(0).min(greatest_size), basis * within.vectors};
}

/// What the precision lacks within the span of `basis`, in those directions that are factors.
Spectrum find_missing_precision(const Matrix& precision, const Matrix& basis) {
  Spectrum missing{Array::Zero(basis.cols()), basis};
  for (int step = 0; step < finding_steps; ++step)
    missing = projected(reweighted_target(precision, missing), basis);
  Indices factors = indices_where(missing.values > factor_size);
  std::erase_if(factors, [&](Index k) { return reach_of(missing.vectors.col(k)) < factor_reach; });
  return {missing.values(factors), missing.vectors(Eigen::indexing::all, factors)};
}

/// A factor with loadings λ takes precision along Kλ, where K is the graph's own, and not along λ. Subspace
/// iteration turns the directions there, as far as the rows can tell them from noise.
Spectrum turned(Spectrum missing, const Matrix& precision, double rows) {
  const double inertia = turning_inertia * precision.rows() / rows;
  for (int step = 0; step < turning_steps; ++step) {
    const Matrix target = reweighted_target(precision, missing);
    const Matrix moved = target * missing.vectors + inertia * missing.vectors;
    const auto [sizes, axes] = decompose(gram(moved));
    missing = projected(target, moved * compose(axes, sizes.max(1e-12).rsqrt()));
  }
  return missing;
}

}  // namespace

Deflation deflate(const Matrix& correlation, double rows) {
  const Index n = correlation.rows();
  Deflation result{correlation};
  if (n < nodes_per_factor) return result;
  result.constraints = lift_constraints(result.correlation, rows);

  const Matrix raised = regularised(result.correlation, rows);
  const Matrix precision = Gaussian(raised).precision();
  const Matrix unit_precision = correlation_of(precision);
  const Spectrum spectrum = decompose(unit_precision);
  const Index strong = count_strong_directions(spectrum.values);
  if (strong == 0) return result;
  // One direction more, since a factor mixes with the graph's own slowest one.
  Spectrum missing =
      find_missing_precision(unit_precision, spectrum.vectors.leftCols(std::min(strong + 1, n / 4)));
  const Index found = missing.values.size();
  if (found == 0) return result;
  missing = turned(std::move(missing), unit_precision, rows);

  const Matrix repaired = Gaussian(unit_precision + compose(missing.vectors, missing.values)).precision();
  const Matrix covariance = repaired.array() * outer_products(precision.diagonal().array().rsqrt());
  const auto [values, vectors] = decompose(covariance - (raised - result.correlation));
  result.correlation = correlation_of(compose(vectors, values.max(1e-9 * values.maxCoeff())));
  result.factors = std::max<Index>(0, found - result.constraints);
  return result;
}

}  // namespace figlearn
