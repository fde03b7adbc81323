#include "linalg/cholesky.hpp"

#include "linalg/parallel.hpp"

namespace figlearn {

// PETSc's header of LAPACK contradicts Eigen's of BLAS. The last argument is the length of the first.
// LAPACK reads columns, so its "L" is the upper triangle of a matrix stored by rows.
extern "C" {
void dpotrf_(const char* side, const int* size, double* a, const int* stride, int* failed, std::size_t);
void dpotri_(const char* side, const int* size, double* a, const int* stride, int* failed, std::size_t);
void dpotrs_(const char* side, const int* size, const int* count, const double* a, const int* stride,
             double* b, const int* stride_of_b, int* failed, std::size_t);
}

namespace {

/// Gaussian elimination on [A | I], of which it keeps the half that is not yet zero.
bool invert_small_root(Eigen::Ref<Matrix> a) {
  const Index n = a.rows();
  for (Index k = 0; k < n; ++k) {
    if (!(a(k, k) > 0 && std::isfinite(a(k, k)))) return false;
    const double scale = 1 / std::sqrt(a(k, k));
    a(k, k) = 1;
    a.row(k) *= scale;
    for (Index i = k + 1; i < n; ++i) {
      a(i, k) = 0;
      a.row(i) -= a(k, i) * a.row(k);
    }
    a.row(k).tail(n - k - 1).setZero();
  }
  return true;
}

// NOLINTNEXTLINE(misc-no-recursion): its depth is the logarithm of the size.
bool invert_root(Eigen::Ref<Matrix> a) {
  constexpr Index small = 16;
  if (a.rows() <= small) return invert_small_root(a);
  const Index half = (a.rows() / 2 + 3) / 4 * 4;
  const Index rest = a.rows() - half;
  auto first = a.topLeftCorner(half, half);
  auto second = a.bottomRightCorner(rest, rest);
  if (!invert_root(first)) return false;
  const Matrix coupling = first * a.topRightCorner(half, rest);
  second.noalias() -= coupling.transpose() * coupling;
  if (!invert_root(second)) return false;
  a.bottomLeftCorner(rest, half).noalias() = -second * Matrix(coupling.transpose() * first);
  a.topRightCorner(half, rest).setZero();
  return true;
}

}  // namespace

std::optional<Matrix> inverse_root(Matrix a) {
  return invert_root(a) ? std::optional(std::move(a)) : std::nullopt;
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
  mirror_upper(result);
  return result;
}

}  // namespace figlearn
