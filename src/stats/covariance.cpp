#include "stats/covariance.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "linalg/eigensolver.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"

namespace figlearn {
namespace {

/// One iteration: the rows' expected moments under an estimate.
Moments expected_moments(const RowSource& source, const Moments& estimate, const Array& variances,
                         double ridge) {
  const Index n = estimate.nodes();
  const Array ridges = ridge * variances;
  Gaussian gaussian(estimate.covariance + Matrix(ridges.matrix().asDiagonal()));
  GapFiller filler(gaussian);
  RunningMoments sums(n);
  Array gaps = Array::Zero(n);
  double pairs = 0;
  Array centred;
  source([&](std::span<const double> row) {
    const Index known = count_values(row);
    if (known == 0) return;
    pairs += known * (known - 1);
    centred = as_array(row) - estimate.mean.array();
    if (known < n) {
      gaps += centred.isNaN().cast<double>();
      filler.fill(centred);
    }
    sums.add(centred);
  });
  Moments result = sums.moments();
  Matrix uncertainty = filler.uncertainty();
  // The ridge only regularises the regression; left in, it would pile up in the variances.
  uncertainty.diagonal().array() -= gaps * ridges;
  result.mean += estimate.mean;
  result.covariance += uncertainty / result.count;
  result.count = std::max(2L, std::lround(pairs / (n * (n - 1))));
  return result;
}

/// The weight of one row.
double final_ridge(std::size_t rows) {
  return std::max(1 / static_cast<double>(rows), 1e-6);
}

Indices order_by_pattern(const Matrix& rows) {
  Indices order(rows.rows());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](Index a, Index b) {
    return std::ranges::lexicographical_compare(row_of(rows, a), row_of(rows, b), {}, is_gap, is_gap);
  });
  return order;
}

/// As many as a few seconds allow, counted in operations so that the result is the same on every machine.
std::size_t most_iterations(const Matrix& rows) {
  const auto n = static_cast<double>(rows.cols());
  double operations = 5 * n * n * n;
  for (Index i = 0; i < rows.rows(); ++i) {
    const double gaps = n - count_values(row_of(rows, i));
    const double side = std::min(gaps, n - gaps);
    operations += n * n + (gaps > 0 ? side * side * side + 40 * side * n + 4e4 : 0);
  }
  return static_cast<std::size_t>(std::clamp(5e10 / operations, 20.0, 300.0));
}

}  // namespace

Matrix regularised(Matrix covariance, double rows) {
  // Squared, so that it soon leaves the weak directions of a steep filter alone. Tuned.
  const double share = std::min(0.3 * squared(covariance.rows() / rows), 3.0) + 1e-9;
  covariance.diagonal() = (1 + share) * covariance.diagonal().cwiseMax(1e-12 * covariance.trace() + 1e-200);
  return covariance;
}

Matrix regularised_precision(const Matrix& covariance, double rows) {
  return Gaussian(regularised(covariance, rows)).precision();
}

Matrix whitener(const Matrix& covariance) {
  // As a share of the mean variance. Weaker directions would magnify each small error in a volatility. Tuned.
  constexpr double ridge = 0.05;
  const auto [values, vectors] = decompose(covariance);
  return compose(vectors, (values.max(0) + ridge * values.mean() + 1e-300).rsqrt());
}

bool has_constant_sum(const Matrix& covariance) {
  return covariance.sum() < 1e-4 * covariance.trace();
}

RunningMoments::RunningMoments(Index columns)
    : block_(std::max<Index>(256, columns), columns),
      sums_(Vector::Zero(columns)),
      products_(Matrix::Zero(columns, columns)) {}

void RunningMoments::add(const Array& row) {
  block_.row(waiting_) = row;
  sums_.array() += row;
  ++count_;
  if (++waiting_ == block_.rows()) flush();
}

void RunningMoments::flush() {
  products_.selfadjointView<Eigen::Upper>().rankUpdate(block_.topRows(waiting_).transpose());
  waiting_ = 0;
}

Moments RunningMoments::moments() {
  if (waiting_ > 0) flush();
  mirror_upper(products_);
  return {count_, sums_ / count_,
          by_rows((products_ - sums_.lazyProduct(sums_.transpose()) / count_) / (count_ - 1))};
}

void GapFiller::fill(Array& row) {
  if (!conditional_ || !conditional_->pattern().matches(row)) {
    end_run();
    conditional_.emplace(gaussian_, Pattern(row));
  }
  conditional_.value().fill(row);
  ++run_;
}

Matrix GapFiller::uncertainty() {
  end_run();
  return uncertainty_.total();
}

void GapFiller::end_run() {
  if (conditional_) uncertainty_.add(*conditional_, std::exchange(run_, 0));
}

Moments moments_with_gaps(const Matrix& rows, const Array& variances, Monitor& monitor) {
  if (!rows.hasNaN()) return moments_of(rows);
  const Index n = rows.cols();
  const RowSource source = [&rows, order = order_by_pattern(rows)](const RowSink& sink) {
    for (const Index i : order) sink(row_of(rows, i));
  };
  Moments estimate{0, Vector::Zero(n), variances.matrix().asDiagonal()};

  // Under a small ridge a row's own filled values explain it, and they hardly move: so the ridge starts
  // large.
  const double least_ridge = final_ridge(rows.rows());
  double ridge = std::min(1.0, n * least_ridge);
  const double tolerance = 0.003 / std::sqrt(rows.rows());
  const std::size_t iterations = most_iterations(rows);
  for (std::size_t iteration = 0; iteration < iterations; ++iteration) {
    monitor.step(static_cast<double>(iteration) / static_cast<double>(iterations));
    Moments next = expected_moments(source, estimate, variances, ridge);
    const double change = (next.covariance - estimate.covariance).norm();
    estimate = std::move(next);
    if (ridge == least_ridge && change <= tolerance * estimate.covariance.norm()) break;
    ridge = std::max(0.6 * ridge, least_ridge);
  }
  return estimate;
}

Moments moments_with_gaps(Matrix rows, Monitor& monitor) {
  if (!rows.hasNaN()) return moments_of(std::move(rows));
  const Vector means = column_means(rows);
  rows.rowwise() -= means.transpose();
  Array variances = column_deviations(rows).square();
  // A column with one value has no other to fill its gaps with.
  for (const Index j : indices_where(variances == 0)) {
    rows.col(j).setZero();
    variances[j] = 1;
  }
  Moments moments = moments_with_gaps(rows, variances, monitor);
  moments.mean += means;
  return moments;
}

Moments refine_moments(const RowSource& source, std::size_t rows, const Moments& start,
                       const Array& variances) {
  return expected_moments(source, start, variances, final_ridge(rows));
}

}  // namespace figlearn
