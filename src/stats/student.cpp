#include "stats/student.hpp"

#include <algorithm>
#include <utility>

#include "linalg/eigensolver.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"

namespace figlearn {
namespace {

// Budgets. The weights settle at once, and the gaps by their own share in each step.
constexpr int least_steps = 3;
constexpr int steps_if_all_gaps = 12;
constexpr double most_work = 4e8;  // summed cubes of the rows' gaps, over all steps

/// Sets the gaps to their conditional means, and returns the sum of their conditional covariances.
Matrix fill_gaps(Matrix& rows, Gaussian& gaussian, Monitor& monitor) {
  GapFiller filler(gaussian);
  Array row;
  for (Index t = 0; t < rows.rows(); ++t) {
    if (!rows.row(t).hasNaN()) continue;
    if (t % 16 == 0) monitor.step(0);
    row = rows.row(t);
    if (!row.isNaN().all()) filler.fill(row);
    rows.row(t) = row.isNaN().select(0, row);
  }
  return filler.uncertainty();
}

/// Each pair's covariance over the rows that it shares, made positive semidefinite.
Matrix pairwise_covariance(const Matrix& rows, const Matrix& centred) {
  const auto [values, vectors] =
      decompose(gram(rows.array().isNaN().select(0, centred)).array() / shared_rows(rows).array().max(1));
  // The most negative eigenvalue shows the size of the noise in the small ones.
  return compose(vectors, values.max(std::max(-values[0] / 2, 1e-6 * values.mean())));
}

struct TailFit {
  Array weights;
  std::optional<double> degrees_of_freedom;
};

/// From each row's squared Mahalanobis distance and its number of values. The variance of a χ²'s logarithm
/// is about 2 / (degrees - 1), and that of the distances is the sum of two such. `rank_share` is the share
/// of the directions that the distances really count.
TailFit fit_tails(const Array& distances, const Array& counts, double rank_share) {
  const Indices used = indices_where(counts > 0);
  Array sizes = distances / counts.max(1);
  const double median = known_quantile(sizes(used), 0.5);
  // Where most rows are one point, as with rare events, weights would shrink the covariance to nothing.
  if (!(median > 1e-3 * sizes.mean())) return {Array::Ones(counts.size()), {}};
  sizes = (sizes / median).max(1e-4);  // A row at the very centre has no logarithm.
  const double expected = (2 / (rank_share * counts(used) - 1).max(0.4)).mean();
  const double excess = variance_of(sizes(used).log()) - expected;
  if (excess < 6 * expected / std::sqrt(used.size())) return {Array::Ones(counts.size()), {}};
  const double degrees = 1 + 2 / excess;
  const Array weights = (degrees + counts) / (degrees + counts * sizes);
  return {weights / weights.mean(), degrees};
}

}  // namespace

StudentFit fit_student(const Matrix& rows, Monitor& monitor, bool weighs) {
  const Index n = rows.cols();
  const Array counts = known_marks(rows).rowwise().sum();
  const double gap_share = 1 - counts.mean() / n;
  const double rows_used = std::max<double>((counts > 0).count(), 2);
  const double rows_shared = std::max(rows.rows() * squared(1 - gap_share), 2.0);
  int steps = least_steps + static_cast<int>(steps_if_all_gaps * std::sqrt(gap_share));
  const double work = counts.min(n - counts).cube().sum();

  StudentFit fit{zero_filled(rows), Array::Ones(rows.rows()), {}, {}};
  Vector mean = fit.rows.colwise().sum() / rows_used;
  fit.rows.rowwise() -= mean.transpose();
  fit.covariance = gram(fit.rows) / rows_used;
  if (steps * work > most_work) {
    // A nearer start makes up for fewer steps.
    steps = std::max(1, static_cast<int>(most_work / work));
    fit.covariance = pairwise_covariance(rows, fit.rows);
  }
  for (int step = 0; step < steps; ++step) {
    monitor.step(0);
    Gaussian gaussian(regularised(fit.covariance, rows_shared));
    Matrix filled = rows.rowwise() - mean.transpose();
    const Matrix uncertainty = gap_share > 0 ? fill_gaps(filled, gaussian, monitor) : Matrix::Zero(n, n);

    const Matrix smoother = fit.covariance * gaussian.precision();
    const double rank = squared(smoother.trace()) / smoother.cwiseProduct(smoother.transpose()).sum();
    const Array distances = Matrix(filled * gaussian.precision()).cwiseProduct(filled).rowwise().sum();
    const TailFit tails = weighs ? fit_tails(distances, counts, rank / n) : TailFit{fit.root_weights, {}};
    if (step == 0 && gap_share == 0 && !tails.degrees_of_freedom) break;

    const Vector shift = filled.transpose() * tails.weights.matrix() / tails.weights.sum();
    mean += shift;
    fit.root_weights = tails.weights.sqrt();
    filled = (filled.rowwise() - shift.transpose()).array().colwise() * fit.root_weights;
    fit.covariance = (gram(filled) + uncertainty) / rows_used;
    fit.rows = std::move(filled);
    fit.degrees_of_freedom = tails.degrees_of_freedom;
  }
  return fit;
}

}  // namespace figlearn
