#include "model/sparse/normal_equations.hpp"

#include "linalg/cholesky.hpp"

namespace figlearn {

NormalEquations NormalEquations::of(const SingleMatrix& targets, const SingleMatrix& basis) {
  const Index k = basis.cols();
  NormalEquations equations{Matrix(targets.rows(), count_sums(k)), k};
  SingleMatrix outer(basis.rows(), count_sums(k) - k);
  for (Index a = 0; a < k; ++a) {
    outer.middleCols(a * (a + 1) / 2, a + 1) = basis.col(a).asDiagonal() * basis.leftCols(a + 1);
  }
  auto products = equations.sums.leftCols(outer.cols());
  if (targets.hasNaN()) {
    const SingleMatrix is_known = (!targets.array().isNaN()).cast<float>();
    products = SingleMatrix(is_known * outer).cast<double>();
  } else {
    products.rowwise() = Eigen::RowVectorXd(outer.cast<double>().colwise().sum());
  }
  const SingleMatrix known = targets.array().isNaN().select(0, targets);
  equations.sums.rightCols(k) = SingleMatrix(known * basis).cast<double>();
  return equations;
}

Matrix NormalEquations::products(Index target) const {
  Matrix result(predictors, predictors);
  for (Index a = 0, entry = 0; a < predictors; ++a) {
    for (Index b = 0; b <= a; ++b) result(a, b) = result(b, a) = sums(target, entry++);
  }
  // More than single precision can have taken away.
  result.diagonal() *= 1 + 1e-4;
  return result;
}

SingleMatrix NormalEquations::solve(double ridge) const {
  SingleMatrix coefficients = SingleMatrix::Zero(sums.rows(), predictors);
  const Index count = sums.cols() - predictors;
  std::optional<Cholesky> factor;
  for (Index i = 0; i < sums.rows(); ++i) {
    if (i == 0 || sums.row(i).head(count) != sums.row(i - 1).head(count))
      factor = Cholesky::of(with_ridge(products(i), ridge));
    if (factor) coefficients.row(i) = factor->solve(pulls(i)).cast<float>();
  }
  return coefficients;
}

}  // namespace figlearn
