#pragma once

#include <optional>
#include <utility>

#include "linalg/matrix.hpp"

namespace figlearn {

/// The factorisation of a symmetric positive definite matrix, of which it reads the upper triangle. It calls
/// LAPACK, whose inverse takes a third of the operations of Eigen's.
class Cholesky {
 public:
  /// Nothing if a pivot is not positive.
  static std::optional<Cholesky> of(Matrix a);

  /// A⁻¹b
  Vector solve(Vector b) const;
  /// BA⁻¹
  Matrix solve_rows(Matrix b) const;
  Matrix inverse() const;
  /// Its upper triangle is the U with UᵀU = A.
  const Matrix& factor() const { return factor_; }
  double log_determinant() const { return 2 * factor_.diagonal().array().log().sum(); }

 private:
  explicit Cholesky(Matrix factor) : factor_(std::move(factor)) {}
  void solve_in_place(double* rows, Index count) const;

  Matrix factor_;
};

/// The lower triangular W with WAWᵀ = I, so that A⁻¹ = WᵀW; nothing if a pivot is not positive. It halves A
/// until nearly all the work is in products, which on small matrices beats `Cholesky::inverse`, its plain
/// twin.
std::optional<Matrix> inverse_root(Matrix a);

}  // namespace figlearn
