#include "model/study/unit_strengths.hpp"

#include <algorithm>
#include <utility>

#include "base/gaps.hpp"
#include "graph/pairs.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/partials.hpp"

namespace figlearn {
namespace {

// Tuned.
constexpr double least_gain_in_rows = 1.5;  // for which changes are read in place of the rows
constexpr double most_shrinkage = 0.9;
constexpr Index rows_per_node_to_weigh = 20;
constexpr double harmless_share = 0.07;  // of the variance, that may lie between blocks

/// The runs one after another, with an empty row between two.
Matrix joined_runs(const Matrix& rows, const std::vector<Indices>& runs) {
  Matrix joined = Matrix::Constant(rows.rows() + std::ssize(runs), rows.cols(), gap_value);
  Index next = 0;
  for (const Indices& run : runs) {
    joined.middleRows(next, std::ssize(run)) = rows(run, Eigen::indexing::all);
    next += std::ssize(run) + 1;
  }
  return joined.topRows(next - 1);
}

double usual_inflation(const Matrix& joined) {
  return known_quantile(pairs_of(variance_inflation(joined)), 0.75);
}

/// Evenly spread, and overlapping where they must.
std::vector<Indices> windows_of(const Indices& rows, Index window) {
  const Index spare = std::ssize(rows) - window;
  if (spare <= 0) return {rows};
  const Index steps = (spare + window - 1) / window;
  std::vector<Indices> windows;
  for (Index k = 0; k <= steps; ++k)
    windows.emplace_back(rows.begin() + k * spare / steps, rows.begin() + k * spare / steps + window);
  return windows;
}

}  // namespace

Innovations changes_of(const Matrix& standard, const std::vector<Indices>& runs, double persistence) {
  Matrix changes = Matrix::Constant(standard.rows(), standard.cols(), gap_value);
  for (const Indices& run : runs) {
    for (std::size_t k = 1; k < run.size(); ++k)
      changes.row(run[k]) = standard.row(run[k]) - persistence * standard.row(run[k - 1]);
  }
  changes = standard_columns(changes);
  const double inflation = usual_inflation(joined_runs(changes, runs));
  return {std::move(changes), inflation, true};
}

Innovations innovations_of(const Matrix& standard, const std::vector<Indices>& runs) {
  const Matrix joined = joined_runs(standard, runs);
  Innovations changes = changes_of(standard, runs, ar_coefficient(joined, 1));
  const double of_rows = usual_inflation(joined);
  // A gap spoils two changes.
  const double gain =
      of_rows / changes.inflation * squared(known_marks(changes.rows).sum() / known_marks(standard).sum());
  return gain < least_gain_in_rows ? Innovations{standard, of_rows} : changes;
}

Measurements strengths_of_subjects(const Matrix& standard, const std::vector<Indices>& units, Index window) {
  const Index count = std::ssize(units);
  Gaussian common = common_gaussian(standard);
  common.precision();
  Array shrinkages(count);
  in_parallel(count, [&](Index u) {
    shrinkages[u] =
        shrinkage_to_identity(standard(windows_of(units[u], window).front(), Eigen::indexing::all));
  });
  // One weight for all, or the conditions would differ in it.
  const double weight = std::clamp(shrinkages.mean(), 1e-3, most_shrinkage);
  const Matrix none = Matrix::Zero(count, count_pairs(standard.cols()));
  Measurements measurements{none, none};
  in_parallel(count, [&](Index u) {
    const std::vector<Indices> windows = windows_of(units[u], window);
    for (const Indices& rows : windows) {
      const Matrix own = (1 - weight) * expected_correlations(standard(rows, Eigen::indexing::all), common);
      as_array(row_of(measurements.values, u)) +=
          pairs_of(partial_correlations(own + weight * common.covariance())) / (1 - weight) / windows.size();
      as_array(row_of(measurements.sharper, u)) +=
          pairs_of(partial_correlations(with_ridge(own, weight))) / windows.size();
    }
  });
  return measurements;
}

Measurements influences_of_rows(const Matrix& standard, const std::vector<Indices>& units,
                                const std::array<Indices, 2>& conditions) {
  const Index n = standard.cols();
  Gaussian common = common_gaussian(standard);
  common.precision();
  // Halfway between the conditions, the error of the second order vanishes. A few rows cannot place that
  // point.
  Matrix centre = common.covariance();
  if (std::min(std::ssize(conditions[0]), std::ssize(conditions[1])) >= rows_per_node_to_weigh * n) {
    centre *= 1e-6;
    for (const Indices& rows : conditions)
      centre += expected_correlations(standard(rows, Eigen::indexing::all), common) / 2;
  }
  const Matrix precision = Gaussian(centre).precision();
  const Matrix to_residuals = precision * precision.diagonal().cwiseSqrt().cwiseInverse().asDiagonal();
  const Array partials = pairs_of(partial_correlations(centre));
  Measurements measurements{Matrix(std::ssize(units), partials.size())};
  in_parallel(std::ssize(units), [&](Index u) {
    const Matrix rows = standard(units[u], Eigen::indexing::all);
    const Matrix products = rows.hasNaN() ? in_basis(expected_products(rows, common), to_residuals)
                                          : Matrix(gram(rows * to_residuals) / rows.rows());
    measurements.values.row(u) = pairs_of(products) + partials * pair_sums(products.diagonal()) / 2;
  });
  return measurements;
}

Index units_to_join(Matrix influences, const Indices& counts, double errors) {
  Index first = 0;
  for (const Index count : counts) {
    auto own = influences.middleRows(std::exchange(first, first + count), count);
    own.rowwise() -= own.colwise().mean().eval();
  }
  influences = standard_columns(influences);
  // The correlation of units so far apart, over all the pairs, as far as the last that is evident.
  std::vector<double> correlations;
  Index reach = 0;
  for (Index lag = 1; 2 * lag < std::ranges::max(counts); ++lag) {
    std::vector<double> products;
    first = 0;
    for (const Index count : counts) {
      // Centring took 1 / count from each.
      for (Index u = first + lag; u < first + count; ++u)
        products.push_back(influences.row(u).dot(influences.row(u - lag)) / influences.cols() + 1.0 / count);
      first += count;
    }
    const double noise = std::max(variance_of(as_array(products)), 1.0 / influences.cols()) / products.size();
    correlations.push_back(as_array(products).mean());
    if (correlations.back() > std::sqrt(noise * (squared(errors) + 4 * std::log(lag)))) reach = lag;
  }
  const Array within_reach = as_array(correlations).head(reach).max(0);
  const double between = 2 * (within_reach * Array::LinSpaced(reach, 1, reach)).sum();
  return std::max<Index>(1, std::lround(between / (harmless_share * (1 + 2 * within_reach.sum()))));
}

}  // namespace figlearn
