#include "stats/columns.hpp"

#include <algorithm>
#include <utility>

#include "base/gaps.hpp"
#include "base/statistics.hpp"
#include "linalg/functions.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"

namespace figlearn {
namespace {

/// Σ f(row), row by row as the matrix is stored. Threads take some columns each.
template <typename Function>
Array column_sums(const Matrix& rows, Function f) {
  constexpr Index strip = 256;
  Array sums(rows.cols());
  in_parallel((rows.cols() + strip - 1) / strip, [&](Index k) {
    const Index first = k * strip;
    Array own = Array::Zero(std::min(strip, rows.cols() - first));
    for (Index t = 0; t < rows.rows(); ++t)
      own += f(as_array(row_of(rows, t).subspan(first, own.size())), first);
    sums.segment(first, own.size()) = own;
  });
  return sums;
}

constexpr auto zero_for_gap = [](double value) { return is_gap(value) ? 0 : value; };

Array known_counts(const Matrix& rows) {
  return column_sums(rows, [](const auto& x,
                              Index) { return x.unaryExpr([](double v) { return is_gap(v) ? 0.0 : 1.0; }); })
      .max(1);
}

}  // namespace

Matrix zero_filled(const Matrix& rows) {
  return by_rows(rows.unaryExpr(zero_for_gap));
}

Matrix shared_rows(const Matrix& rows) {
  if (!rows.hasNaN()) return Matrix::Constant(rows.cols(), rows.cols(), rows.rows());
  return gram(known_marks(rows));
}

double known_quantile(const Array& values, double share) {
  std::vector<double> known(values.data(), values.data() + values.size());
  if (values.hasNaN()) std::erase_if(known, [](double value) { return is_gap(value); });
  return known.empty() ? 0 : quantile(known, share);
}

Array column_means(const Matrix& rows) {
  return column_sums(rows, [](const auto& x, Index) { return x.unaryExpr(zero_for_gap); }) /
         known_counts(rows);
}

Array column_deviations(const Matrix& rows) {
  const Array means = column_means(rows);
  const auto squares = [&](const auto& x, Index first) {
    return (x - means.segment(first, x.size())).square().unaryExpr(zero_for_gap);
  };
  return (column_sums(rows, squares) / known_counts(rows)).sqrt();
}

Matrix clipped(const Matrix& standard) {
  constexpr double limit = 5;
  return by_rows(standard.unaryExpr([](double x) { return x > limit ? limit : x < -limit ? -limit : x; }));
}

Matrix standard_columns(const Matrix& rows) {
  const Array deviations = column_deviations(rows);
  const Array scales = (deviations > 0).select(1 / deviations, 0);
  const Array means = column_means(rows);
  Matrix standard(rows.rows(), rows.cols());
  in_runs(rows.rows(), rows.cols(), [&](Index first, Index length) {
    for (Index t = first; t < first + length; ++t)
      as_array(row_of(standard, t)) = (as_array(row_of(rows, t)) - means) * scales;
  });
  return standard;
}

Matrix least_squares(const Matrix& basis, const Matrix& rows, double ridge) {
  const Matrix products = with_ridge(gram(basis), ridge);
  const Matrix sums = basis.transpose() * zero_filled(rows);
  Matrix weights = Gaussian(products).precision() * sums;
  for (const Index j : indices_where(rows.colwise().sum().array().isNaN())) {
    const Matrix unseen = basis(indices_where(rows.col(j).array().isNaN()), Eigen::indexing::all);
    weights.col(j) = Gaussian(products - gram(unseen)).precision() * sums.col(j);
  }
  return weights;
}

Matrix normal_scores(const Matrix& rows) {
  Matrix scores = rows;
  in_parallel(rows.cols(), [&](Index j) {
    std::vector<std::pair<double, Index>> sorted;
    sorted.reserve(rows.rows());
    for (Index t = 0; t < rows.rows(); ++t) {
      if (!is_gap(rows(t, j))) sorted.emplace_back(rows(t, j), t);
    }
    std::ranges::sort(sorted, {}, &std::pair<double, Index>::first);
    const Index count = std::ssize(sorted);
    for (Index first = 0, end = 0; first < count; first = end) {
      while (end < count && sorted[end].first == sorted[first].first) ++end;
      const double score = normal_quantile((first + 1 + end) / (2.0 * (count + 1)));
      for (Index k = first; k < end; ++k) scores(sorted[k].second, j) = score;
    }
  });
  return standard_columns(scores);
}

bool look_normal(const Matrix& standard, const Array& autocorrelation) {
  // Each column's statistic is χ² with mean and deviation 2, but with a longer tail on few rows, and columns
  // that are correlated stray together. Derived, with wide margins.
  constexpr double most_on_average = 5;
  constexpr double most_in_one = 60;
  const Matrix known = zero_filled(standard);
  const Array counts = known_counts(standard);
  const Array skewness = column_sums(known, [](const auto& x, Index) { return x.cube(); }) / counts;
  const Array kurtosis =
      column_sums(known, [](const auto& x, Index) { return x.square().square(); }) / counts - 3;
  const Array cubes = autocorrelation.abs().cube();
  const Array independent = (counts * (1 - cubes) / (1 + cubes)).max(counts.min(20));
  const Array statistic = independent * (skewness.square() / 6 + kurtosis.square() / 24);
  return statistic.mean() < most_on_average && statistic.maxCoeff() < most_in_one;
}

}  // namespace figlearn
