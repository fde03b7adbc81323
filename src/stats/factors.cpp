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

constexpr double constraint_gap = 1.8;  // from a constraint's variance to the next, with many rows. Tuned.
// A direction with less lies on a few columns: a copy, a hub or a clique, and those are edges. Tuned.
constexpr double least_reach = 0.2;
constexpr double edge_level =
    2.5;  // in deviations of the bulk, where an entry's weight has fallen to ¼. Tuned.
constexpr Index most_directions = 10;  // Budget.
constexpr int fitting_steps = 10;      // Budget.

double reach_of(const Matrix& directions) {
  return known_quantile(directions.rowwise().squaredNorm(), 0.5) * directions.rows() / directions.cols();
}

/// The leading directions that vary more than chance would make them beside the rest.
Index count_beyond_chance(const Matrix& correlation, double rows) {
  const Array values = decompose(correlation).values;
  const Index n = values.size();
  Index count = 0;
  while (count < std::min(most_directions, n / 4) &&
         values[n - 1 - count] > chance_eigenvalue(n, rows) * values.head(n - count).mean())
    ++count;
  return count;
}

/// Those before the widest gap in the ascending eigenvalues of a precision. A weak factor may follow a strong
/// one, and then stands apart from the rest by far more than they do from one another.
Index count_directions(const Array& values, Index most) {
  const Array gaps = values.segment(1, most + 1) - values.head(most + 1);
  Index last = 0;
  gaps.head(most).maxCoeff(&last);
  for (Index k = last + 1; k < most; ++k) {
    if (gaps[k] > values[values.size() / 2] - values[k + 1]) last = k;
  }
  return last + 1;
}

/// A step of iteratively reweighted least squares off the diagonal: the matrix that the next fit should be
/// near. The weights shorten the step, so it is taken one and a half times. An error within the sampling
/// `noise` keeps its weight, or the fit would shrink the bulk and leave chance to stand out.
Matrix reweighted_target(const Matrix& precision, const Spectrum& missing, double noise) {
  const Matrix fitted = compose(missing.vectors, missing.values);
  ArrayXX errors = -precision - fitted;
  errors.matrix().diagonal().setZero();
  std::vector<double> sizes;
  for (Index i = 1; i < errors.rows(); ++i) sizes.insert(sizes.end(), &errors(i, 0), &errors(i, i));
  const double bulk = std::max(known_quantile(as_array(sizes).abs(), 0.5) / normal_median, noise);
  return fitted.array() + 1.5 * errors / (1 + (errors / (edge_level * bulk)).square()).square();
}

/// The part of the target within the span of an orthonormal basis. A factor takes no less than nothing, and
/// little more than all of a unit precision. It fades as its direction narrows.
Spectrum projected(const Matrix& target, const Matrix& basis) {
  const Spectrum within = decompose(in_basis(target, basis));
  Spectrum part{within.values.max(0).min(1.2), basis * within.vectors};
  for (Index k = 0; k < basis.cols(); ++k)
    part.values[k] *= std::min(1.0, reach_of(part.vectors.col(k)) / least_reach);
  return part;
}

/// First within the span of `basis`. But a factor with loadings λ takes precision along Kλ, where K is the
/// graph's own. So subspace iteration then turns the directions, as far as the rows can tell them from noise.
Spectrum find_missing_precision(const Matrix& precision, const Matrix& basis, double rows, double noise) {
  constexpr double inertia = 10;  // for each node per row. Tuned.
  Spectrum missing{Array::Zero(basis.cols()), basis};
  for (int step = 0; step < fitting_steps; ++step)
    missing = projected(reweighted_target(precision, missing, noise), basis);
  for (int step = 0; step < fitting_steps; ++step) {
    const Matrix target = reweighted_target(precision, missing, noise);
    const Matrix moved = with_ridge(target, inertia * precision.rows() / rows) * missing.vectors;
    const auto [sizes, axes] = decompose(gram(moved));
    missing = projected(target, moved * compose(axes, sizes.max(1e-12).rsqrt()));
  }
  return missing;
}

}  // namespace

double chance_eigenvalue(Index columns, double rows) {
  return squared(1 + std::sqrt(columns / rows));
}

Index lift_constraints(Matrix& correlation, double rows) {
  const Index n = correlation.rows();
  if (rows <= n + 1 || n <= 4) return 0;
  auto [values, vectors] = decompose(correlation);
  values = values.max(1e-9);
  for (Index count = std::min(most_directions / 2, n / 4); count > 0; --count) {
    if (values[count] < constraint_gap * (1 + 3 * n / rows) * values[count - 1]) continue;
    if (reach_of(vectors.leftCols(count)) < least_reach) continue;
    values.head(count) = values.maxCoeff();
    correlation = correlation_of(compose(vectors, values));
    return count;
  }
  return 0;
}

Deflation deflate(const Matrix& correlation, double rows) {
  const Index most = count_beyond_chance(correlation, rows);
  if (most == 0) return {correlation, {}, {}};
  const Matrix raised = regularised(correlation, rows);
  const Matrix precision = Gaussian(raised).precision();
  const Matrix unit_precision = correlation_of(precision);
  const Spectrum spectrum = decompose(unit_precision);
  const Spectrum missing = find_missing_precision(
      unit_precision, spectrum.vectors.leftCols(count_directions(spectrum.values, most)), rows,
      1 / (std::sqrt(rows) * raised(0, 0)));

  const Matrix repaired = Gaussian(unit_precision + compose(missing.vectors, missing.values)).precision();
  const Matrix covariance = repaired.array() * outer_products(precision.diagonal().array().rsqrt());
  const auto [values, vectors] = decompose(covariance - (raised - correlation));
  Indices order = indices_where(Flags::Ones(missing.values.size()));
  std::ranges::sort(order, std::greater<>(), [&](Index k) { return missing.values[k]; });
  Array reaches(order.size());
  for (Index k = 0; k < reaches.size(); ++k) reaches[k] = reach_of(missing.vectors.col(order[k]));
  return {correlation_of(compose(vectors, values.max(1e-9 * values.maxCoeff()))), missing.values(order),
          reaches};
}

}  // namespace figlearn
