#pragma once

#include <cmath>

#include "linalg/matrix.hpp"

namespace figlearn {

inline double squared(double x) {
  return x * x;
}

/// The sigmoid, of one number. Arrays have `logistic()`.
inline double logistic(double x) {
  return 1 / (1 + std::exp(-x));
}

inline double logit(double p) {
  return std::log(p / (1 - p));
}

/// exp(x), scaled to a sum of 1.
inline Array softmax(const Array& x) {
  const Array weights = (x - x.maxCoeff()).exp();
  return weights / weights.sum();
}

/// With the count as its divisor.
inline double variance_of(const Array& x) {
  return (x - x.mean()).square().mean();
}

/// Shifted and scaled to mean 0 and variance 1. Equal values become 0.
inline Array standardised(const Array& x) {
  const double deviation = std::sqrt(variance_of(x));
  return (x - x.mean()) * (deviation > 1e-10 ? 1 / deviation : 0);
}

/// Σ log x for entries between 1e-100 and 1e100, as the logarithms of a few long products.
template <typename Entries>
double sum_of_logs(const Eigen::ArrayBase<Entries>& x) {
  const typename Entries::PlainObject factors = x;
  double sum = 0;
  double product = 1;
  for (const double factor : values_of(factors)) {
    product *= factor;
    if (product > 1e-100 && product < 1e100) continue;
    sum += std::log(product);
    product = 1;
  }
  return sum + std::log(product);
}

/// Entry (a, b) is xₐ + yᵦ.
inline ArrayXX outer_sums(const Array& x, const Array& y) {
  ArrayXX sums(x.size(), y.size());
  for (Index a = 0; a < x.size(); ++a) sums.row(a) = x[a] + y.transpose();
  return sums;
}

/// Entry (a, b) is xₐxᵦ.
inline ArrayXX outer_products(const Array& x) {
  return x.matrix() * x.matrix().transpose();
}

/// The same as an expression, which takes no memory. It refers to `x`.
inline auto outer_view(const Array& x) {
  return ArrayXX::NullaryExpr(x.size(), x.size(), [&x](Index a, Index b) { return x[a] * x[b]; });
}

/// Entry (a, b) is xₐ - xᵦ.
inline ArrayXX outer_differences(const Array& x) {
  return outer_sums(x, -x);
}

}  // namespace figlearn
