#include "linalg/cholesky.hpp"

namespace figlearn {

// PETSc's header of LAPACK contradicts Eigen's of BLAS. The last argument is the length of the first.
// LAPACK reads columns, so its "L" is the upper triangle of a matrix stored by rows.
extern "C" {
void dpotrf_(const char* side, const int* size, double* a, const int* stride, int* failed, std::size_t);
void dpotri_(const char* side, const int* size, double* a, const int* stride, int* failed, std::size_t);
void dpotrs_(const char* side, const int* size, const int* count, const double* a, const int* stride,
             double* b, const int* stride_of_b, int* failed, std::size_t);
}

std::optional<Cholesky> Cholesky::of(Matrix a) {
  const auto size = static_cast<int>(a.rows());
  int failed = 0;
  if (size > 0) dpotrf_("L", &size, a.data(), &size, &failed, 1);
  if (failed != 0 || !a.diagonal().allFinite()) return std::nullopt;
  return Cholesky(std::move(a));
}

void Cholesky::solve_in_place(double* rows, Index count) const {
  const auto size = static_cast<int>(factor_.rows());
  const auto sides = static_cast<int>(count);
  int failed = 0;
  if (size > 0) dpotrs_("L", &size, &sides, factor_.data(), &size, rows, &size, &failed, 1);
}

Vector Cholesky::solve(Vector b) const {
  solve_in_place(b.data(), 1);
  return b;
}

Matrix Cholesky::solve_rows(Matrix b) const {
  solve_in_place(b.data(), b.rows());
  return b;
}

Matrix Cholesky::inverse() const {
  Matrix result = factor_;
  const auto size = static_cast<int>(result.rows());
  int failed = 0;
  if (size > 0) dpotri_("L", &size, result.data(), &size, &failed, 1);
  result.triangularView<Eigen::StrictlyLower>() = result.transpose();
  return result;
}

}  // namespace figlearn
