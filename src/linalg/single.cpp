#include "linalg/single.hpp"

#include <stdexcept>

#include "linalg/parallel.hpp"
#include "linalg/runtime.hpp"

namespace figlearn {

// The last arguments are the lengths of the letters.
extern "C" {
void ssytrd_(const char* side, const int* size, float* a, const int* stride, float* diagonal, float* beside,
             float* factors, float* work, const int* work_size, int* failed, std::size_t);
void sstedc_(const char* job, const int* size, float* diagonal, float* beside, float* vectors,
             const int* stride, float* work, const int* work_size, int* places, const int* places_size,
             int* failed, std::size_t);
void ssyevd_(const char* job, const char* side, const int* size, float* a, const int* stride, float* values,
             float* work, const int* work_size, int* places, const int* places_size, int* failed, std::size_t,
             std::size_t);
void slarft_(const char* direction, const char* storage, const int* size, const int* count, const float* v,
             const int* stride, const float* factors, float* t, const int* stride_of_t, std::size_t,
             std::size_t);
}

namespace {

/// A = QTQᵀ, where Q is a product of reflections I - τvvᵀ. Row k of A keeps the kth v, from column k + 1 on.
struct Tridiagonal {
  Eigen::ArrayXf diagonal;
  Eigen::ArrayXf beside;
  Eigen::ArrayXf factors;
};

Tridiagonal reduce(SingleMatrix& a) {
  const auto n = static_cast<int>(a.rows());
  const int work_size = 64 * n;
  Eigen::ArrayXf work(work_size);
  Tridiagonal t{Eigen::ArrayXf(n), Eigen::ArrayXf(n), Eigen::ArrayXf(n)};
  int failed = 0;
  ssytrd_("L", &n, a.data(), &n, t.diagonal.data(), t.beside.data(), t.factors.data(), work.data(),
          &work_size, &failed, 1);
  return t;
}

/// T's eigenvectors, in rows. Its diagonal becomes the eigenvalues.
SingleMatrix solve_tridiagonal(Tridiagonal& t) {
  const auto n = static_cast<int>(t.diagonal.size());
  const int work_size = n * n + 4 * n + 1;
  const int places_size = 5 * n + 3;
  Eigen::ArrayXf work(work_size);
  std::vector<int> places(places_size);
  SingleMatrix vectors(n, n);
  int failed = 0;
  sstedc_("I", &n, t.diagonal.data(), t.beside.data(), vectors.data(), &n, work.data(), &work_size,
          places.data(), &places_size, &failed, 1);
  if (failed != 0) throw std::runtime_error("an eigendecomposition did not converge");
  return vectors;
}

/// Multiplies each of the vectors by Q. LAPACK's own step takes too few reflections at a time for threads to
/// pay, and writes to them as it goes.
void reflect(SingleMatrix& reflections, const Eigen::ArrayXf& factors, SingleMatrix& vectors) {
  constexpr Index group_size = 96;
  const Index n = vectors.cols();
  const auto group = [&](Index g) {
    const Index first = g * group_size;
    return reflections.block(first, first + 1, std::min(group_size, n - 1 - first), n - 1 - first);
  };
  // A group's product is I - VTVᵀ (Schreiber and Van Loan, 1989).
  std::vector<Eigen::MatrixXf> triangles((n - 1 + group_size - 1) / group_size);
  in_parallel(std::ssize(triangles), [&](Index g) {
    auto v = group(g);
    v.triangularView<Eigen::StrictlyLower>().setZero();
    v.diagonal().setOnes();
    const auto count = static_cast<int>(v.rows());
    const auto size = static_cast<int>(v.cols());
    const auto stride = static_cast<int>(n);
    triangles[g].setZero(count, count);
    slarft_("F", "C", &size, &count, v.data(), &stride, &factors[g * group_size], triangles[g].data(), &count,
            1, 1);
  });
  // In more parts than threads, so that a slow thread holds up no other.
  const auto parts = std::clamp<Index>(n / 250, 1, thread_count() == 1 ? 1 : 4 * thread_count());
  in_parallel(parts, [&](Index part) {
    auto rows = vectors.middleRows(part * n / parts, (part + 1) * n / parts - part * n / parts);
    for (Index g = std::ssize(triangles) - 1; g >= 0; --g) {
      const auto v = group(g);
      const SingleMatrix shares =
          SingleMatrix(rows.rightCols(v.cols()) * v.transpose()) * triangles[g].transpose();
      rows.rightCols(v.cols()).noalias() -= shares * v;
    }
  });
}

/// AB, where that is known to be symmetric.
template <typename Left, typename Right>
SingleMatrix symmetric_product(const Left& a, const Right& b) {
  const Index n = a.rows();
  const Index strip = std::max<Index>(256, n / 8);
  SingleMatrix result(n, n);
  for (Index top = 0; top < n; top += strip) {
    const Index rows = std::min(strip, n - top);
    result.block(top, top, rows, n - top).noalias() = a.middleRows(top, rows) * b.rightCols(n - top);
  }
  mirror_upper(result);
  return result;
}

}  // namespace

Array decompose_in_place(SingleMatrix& a) {
  if (!std::isfinite(a.sum())) throw std::runtime_error("a matrix to decompose holds NaN or infinity");
  Tridiagonal t = reduce(a);
  SingleMatrix vectors = solve_tridiagonal(t);
  reflect(a, t.factors, vectors);
  a = std::move(vectors);
  return t.diagonal.cast<double>();
}

// Beyond the least room that LAPACK asks for, there is some for it to work in blocks.
SingleEigensolver::SingleEigensolver(std::size_t size)
    : size_(static_cast<int>(size)), work_(2 * size * size + 70 * size + 4200), places_(5 * size + 3) {}

void SingleEigensolver::solve(float* rows, float* values) {
  if (!SingleMatrix::Map(rows, size_, size_).allFinite())
    throw std::runtime_error("a matrix to decompose holds NaN or infinity");
  const auto work_size = static_cast<int>(work_.size());
  const auto places_size = static_cast<int>(places_.size());
  int failed = 0;
  ssyevd_("V", "L", &size_, rows, &size_, values, work_.data(), &work_size, places_.data(), &places_size,
          &failed, 1, 1);
  if (failed != 0) throw std::runtime_error("an eigendecomposition did not converge");
}

SingleMatrix in_row_basis(const SingleMatrix& x, const SingleMatrix& v) {
  return symmetric_product(SingleMatrix(v * x), v.transpose());
}

SingleMatrix from_row_basis(const SingleMatrix& x, const SingleMatrix& v) {
  return symmetric_product(v.transpose(), SingleMatrix(x * v));
}

SingleMatrix compose_rows(const SingleMatrix& v, const Array& values) {
  return symmetric_product(v.transpose(), by_rows<SingleMatrix>(v.array().colwise() * values.cast<float>()));
}

}  // namespace figlearn
