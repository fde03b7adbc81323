#include "support/matrices.hpp"

#include <algorithm>
#include <cmath>

namespace figlearn::testing {
namespace {

bool same_shape(const Matrix& a, const Matrix& b) {
  return a.rows() == b.rows() && a.cols() == b.cols();
}

}  // namespace

bool identical(const Matrix& a, const Matrix& b) {
  return same_shape(a, b) && a == b;
}

double largest_difference(const Matrix& a, const Matrix& b) {
  if (!same_shape(a, b) || (a - b).hasNaN()) return NAN;
  return (a - b).lpNorm<Eigen::Infinity>();
}

double relative_distance(const Matrix& a, const Matrix& reference) {
  if (!same_shape(a, reference)) return NAN;
  return (a - reference).norm() / std::max(reference.norm(), 1e-300);
}

}  // namespace figlearn::testing
