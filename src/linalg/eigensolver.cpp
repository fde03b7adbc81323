#include "linalg/eigensolver.hpp"

#include <slepcds.h>

#include <algorithm>
#include <stdexcept>

#include "linalg/petsc.hpp"

namespace figlearn {

class Eigensolver::Solver {
 public:
  explicit Solver(std::size_t size) : size_(size), values_(size) {
    constexpr PetscInt divide_and_conquer = 2;
    check_petsc(DSCreate(PETSC_COMM_SELF, ds_.out()));
    check_petsc(DSSetType(ds_.get(), DSHEP));
    check_petsc(DSSetMethod(ds_.get(), divide_and_conquer));
    check_petsc(DSAllocate(ds_.get(), static_cast<PetscInt>(std::max<std::size_t>(size, 1))));
  }

  std::size_t size() const { return size_; }

  /// Making SLEPc's objects costs more than a small solve, so the last small solver waits here for the next
  /// trial. It is never freed, since PETSc may have ended by then.
  static std::unique_ptr<Solver>& spare() {
    static auto* const solver = new std::unique_ptr<Solver>();
    return *solver;
  }

  /// Calls take(k, value, vector) for each eigenpair, in ascending order.
  template <typename Scalar, typename Take>
  void solve(const Scalar* a, std::size_t stride, Take take) {
    if (size_ == 0) return;
    load(a, stride);
    check_petsc(DSSolve(ds_.get(), values_.data(), nullptr));
    PetscScalar* vectors = nullptr;
    check_petsc(DSGetArray(ds_.get(), DS_MAT_Q, &vectors));
    for (std::size_t k = 0; k < size_; ++k) take(k, values_[k], vectors + k * size_);
    check_petsc(DSRestoreArray(ds_.get(), DS_MAT_Q, &vectors));
  }

 private:
  template <typename Scalar>
  void load(const Scalar* a, std::size_t stride) {
    check_petsc(DSSetDimensions(ds_.get(), static_cast<PetscInt>(size_), 0, 0));
    PetscScalar* entries = nullptr;
    check_petsc(DSGetArray(ds_.get(), DS_MAT_A, &entries));
    for (std::size_t i = 0; i < size_; ++i) std::copy_n(a + i * stride, size_, entries + i * size_);
    // LAPACK may loop for long, or return nonsense, on a NaN.
    const bool finite = as_array(std::span(entries, size_ * size_)).allFinite();
    check_petsc(DSRestoreArray(ds_.get(), DS_MAT_A, &entries));
    if (!finite) throw std::runtime_error("a matrix to decompose holds NaN or infinity");
    check_petsc(DSSetState(ds_.get(), DS_STATE_RAW));
  }

  std::size_t size_;
  std::vector<double> values_;
  Owned<DS, DSDestroy> ds_;
};

Eigensolver::Eigensolver(std::size_t size) {
  std::unique_ptr<Solver>& spare = Solver::spare();
  solver_ = spare && spare->size() == size ? std::move(spare) : std::make_unique<Solver>(size);
}

Eigensolver::~Eigensolver() {
  constexpr std::size_t largest_spare = 128;
  if (solver_ && solver_->size() <= largest_spare) Solver::spare() = std::move(solver_);
}

Eigensolver::Eigensolver(Eigensolver&&) noexcept = default;
Eigensolver& Eigensolver::operator=(Eigensolver&&) noexcept = default;

Spectrum Eigensolver::solve(const Matrix& a) {
  const auto n = static_cast<Index>(solver_->size());
  if (a.rows() != n || a.cols() != n) throw std::logic_error("the eigensolver was made for another size");
  Spectrum result{Array(n), Matrix(n, n)};
  solver_->solve(a.data(), n, [&](Index k, double value, const double* vector) {
    result.values[k] = value;
    result.vectors.col(k) = Vector::Map(vector, n);
  });
  return result;
}

void Eigensolver::solve(const float* a, std::size_t stride, float* values, float* vectors) {
  const std::size_t n = solver_->size();
  solver_->solve(a, stride, [&](std::size_t k, double value, const double* vector) {
    values[k] = static_cast<float>(value);
    for (std::size_t i = 0; i < n; ++i) vectors[k * stride + i] = static_cast<float>(vector[i]);
  });
}

Spectrum decompose(const Matrix& a) {
  return Eigensolver(a.rows()).solve(a);
}

}  // namespace figlearn
