#include "learn/figlearn/target.hpp"

#include <cmath>

#include "linalg/eigensolver.hpp"
#include "linalg/products.hpp"

namespace figlearn::wasserstein {

Matrix covariance_root(const Matrix& covariance, double rank_cut) {
  const auto [variances, vectors] = decompose(covariance);
  const double least = rank_cut * variances.maxCoeff();
  return compose(vectors, (variances >= least).select(variances.max(0).sqrt(), 0));
}

double working_unit(const Matrix& covariance) {
  // The paper's trials lie between 0.13 and 0.95.
  constexpr double least = 0.01;
  constexpr double most = 4;
  const double deviation = std::sqrt(covariance.diagonal().mean());
  return deviation > 0 && (deviation < least || deviation > most) ? deviation : 1;
}

}  // namespace figlearn::wasserstein
