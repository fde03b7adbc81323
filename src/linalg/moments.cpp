#include "linalg/moments.hpp"

#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "linalg/products.hpp"

namespace figlearn {

Moments moments_of(Matrix signals) {
  const Index count = signals.rows();
  Vector mean = signals.transpose() * Vector::Ones(count) / count;
  signals.rowwise() -= mean.transpose();
  Matrix covariance = gram(signals);
  covariance /= count - 1;
  return {count, std::move(mean), std::move(covariance)};
}

Matrix correlation_of(const Matrix& covariance) {
  const Array scales = covariance.diagonal().array().max(1e-300).rsqrt();
  Matrix correlation = by_rows(covariance.array() * outer_view(scales));
  correlation.diagonal().setOnes();
  return correlation;
}

}  // namespace figlearn
