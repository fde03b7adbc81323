#include "model/completion.hpp"

#include <algorithm>
#include <numeric>

#include "graph/laplacian.hpp"
#include "linalg/gaussian.hpp"
#include "model/scatter.hpp"

namespace figlearn {
namespace {

/// Sums the rows' expected moments under one estimate. Neighbours with one pattern share a factorisation.
class Expectation {
 public:
  Expectation(const Moments& estimate, const Array& variances, double ridge)
      : mean_(estimate.mean),
        ridges_(ridge * variances),
        gaussian_(estimate.covariance + Matrix(ridges_.matrix().asDiagonal())),
        uncertainty_(gaussian_),
        scatter_(mean_.size()),
        gaps_(Array::Zero(mean_.size())) {}

  void add(std::span<const double> row) {
    const Index known = count_values(row);
    if (known == 0) return;
    pairs_ += count_pairs(known);
    centred_ = as_array(row) - mean_;
    if (known < centred_.size()) {
      if (!conditional_ || !conditional_->pattern().matches(centred_)) {
        end_run();
        conditional_.emplace(gaussian_, Pattern(centred_));
      }
      conditional_->fill(centred_);
      ++run_;
    }
    scatter_.add(centred_);
  }

  Moments finish() {
    end_run();
    Moments result = scatter_.moments();
    Matrix uncertainty = uncertainty_.total();
    // The ridge steadies the regression; left in, it would pile up in the variances.
    uncertainty.diagonal().array() -= gaps_ * ridges_;
    result.mean.array() += mean_;
    result.covariance += uncertainty / result.count;
    result.count = std::max(2L, std::lround(pairs_ / count_pairs(mean_.size())));
    return result;
  }

 private:
  void end_run() {
    if (!conditional_) return;
    uncertainty_.add(*conditional_, run_);
    gaps_(conditional_->pattern().hidden) += run_;
    run_ = 0;
  }

  Array mean_;
  Array ridges_;
  Gaussian gaussian_;
  CovarianceSum uncertainty_;
  Scatter scatter_;
  Array gaps_;
  Array centred_;
  std::optional<Conditional> conditional_;
  double run_ = 0;
  double pairs_ = 0;
};

Moments expected_moments(const RowSource& source, const Moments& estimate, const Array& variances,
                         double ridge) {
  Expectation expectation(estimate, variances, ridge);
  source([&](std::span<const double> row) { expectation.add(row); });
  return expectation.finish();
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
  const auto column_means = [](const ArrayXX& x) -> Array {
    return x.isNaN().select(0, x).colwise().sum() / (!x.isNaN()).cast<double>().colwise().sum();
  };
  const Vector means = column_means(rows);
  rows.rowwise() -= means.transpose();
  const Array variances = column_means(rows.array().square());
  if (!(variances > 0).all()) throw std::runtime_error("a node has fewer than two different values");
  Moments moments = moments_with_gaps(rows, variances, monitor);
  moments.mean += means;
  return moments;
}

Moments refine_moments(const RowSource& source, std::size_t rows, const Moments& start,
                       const Array& variances) {
  return expected_moments(source, start, variances, final_ridge(rows));
}

}  // namespace figlearn
