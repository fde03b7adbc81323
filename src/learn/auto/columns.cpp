#include "learn/auto/columns.hpp"

#include <algorithm>
#include <utility>

#include "base/gaps.hpp"
#include "base/statistics.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::automatic {
namespace {

/// Σ f(row), row by row as the matrix is stored.
template <typename Function>
Array column_sums(const Matrix& rows, Function f) {
  Array sums = Array::Zero(rows.cols());
  for (Index t = 0; t < rows.rows(); ++t) sums += f(as_array(row_of(rows, t)));
  return sums;
}

Array known_counts(const Matrix& rows) {
  Array counts = Array::Constant(rows.cols(), rows.rows());
  for (Index t = 0; t < rows.rows(); ++t) {
    // A sum is the quickest way to see a gap.
    if (is_gap(rows.row(t).sum())) counts -= as_array(row_of(rows, t)).isNaN().cast<double>();
  }
  return counts.max(1);
}

Array column_means(const Matrix& rows) {
  return column_sums(rows, [](const auto& x) { return x.isNaN().select(0, x); }) / known_counts(rows);
}

}  // namespace

Matrix zero_filled(const Matrix& rows) {
  Matrix filled = rows;
  for (double& value : values_of(filled)) value = is_gap(value) ? 0 : value;
  return filled;
}

Matrix shared_rows(const Matrix& rows) {
  if (!rows.hasNaN()) return Matrix::Constant(rows.cols(), rows.cols(), rows.rows());
  return gram((!rows.array().isNaN()).cast<double>());
}

double known_quantile(const Array& values, double share) {
  std::vector<double> known(values.data(), values.data() + values.size());
  if (values.hasNaN()) std::erase_if(known, [](double value) { return is_gap(value); });
  return known.empty() ? 0 : quantile(known, share);
}

Array column_deviations(const Matrix& rows) {
  const Array means = column_means(rows);
  const auto squares = [&](const auto& x) { return x.isNaN().select(0, (x - means).square()); };
  return (column_sums(rows, squares) / known_counts(rows)).sqrt();
}

Matrix clipped(const Matrix& standard) {
  constexpr double limit = 5;
  return standard.unaryExpr([](double x) { return x > limit ? limit : x < -limit ? -limit : x; });
}

Matrix standard_columns(const Matrix& rows) {
  const Array deviations = column_deviations(rows);
  const Array scales = (deviations > 0).select(1 / deviations, 0);
  const Array means = column_means(rows);
  return (rows.array().rowwise() - means.transpose()).rowwise() * scales.transpose();
}

Matrix normal_scores(const Matrix& rows) {
  Matrix scores = rows;
  std::vector<std::pair<double, Index>> sorted;
  for (Index j = 0; j < rows.cols(); ++j) {
    sorted.clear();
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
  }
  return standard_columns(scores);
}

bool look_normal(const Matrix& standard, const Array& autocorrelation) {
  // Each column's statistic is χ² with mean and deviation 2, but with a longer tail on few rows, and columns
  // that are correlated stray together. Derived, with wide margins.
  constexpr double most_on_average = 5;
  constexpr double most_in_one = 60;
  const Matrix known = zero_filled(standard);
  const Array counts = known_counts(standard);
  const Array skewness = column_sums(known, [](const auto& x) { return x.cube(); }) / counts;
  const Array kurtosis = column_sums(known, [](const auto& x) { return x.square().square(); }) / counts - 3;
  const Array cubes = autocorrelation.abs().cube();
  const Array independent = (counts * (1 - cubes) / (1 + cubes)).max(counts.min(20));
  const Array statistic = independent * (skewness.square() / 6 + kurtosis.square() / 24);
  return statistic.mean() < most_on_average && statistic.maxCoeff() < most_in_one;
}

Matrix correlation_of(const Matrix& covariance) {
  Matrix correlation = covariance.array() * outer_products(covariance.diagonal().array().max(1e-300).rsqrt());
  correlation.diagonal().setOnes();
  return correlation;
}

}  // namespace figlearn::automatic
