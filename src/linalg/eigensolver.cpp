#include "linalg/eigensolver.hpp"

#include <slepcds.h>

#include <algorithm>
#include <stdexcept>

#include "linalg/petsc.hpp"

namespace figlearn {

class Eigensolver::Solver {
 public:
  explicit Solver(std::size_t size) : size_(size) {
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

  Spectrum solve(const Matrix& a) {
    const auto n = static_cast<Index>(size_);
    Spectrum result{Array(n), Matrix(n, n)};
    if (n == 0) return result;
    // LAPACK may loop for long, or return nonsense, on a NaN.
    if (!a.allFinite()) throw std::runtime_error("a matrix to decompose holds NaN or infinity");
    load(a);
    check_petsc(DSSolve(ds_.get(), result.values.data(), nullptr));
    PetscScalar* vectors = nullptr;
    check_petsc(DSGetArray(ds_.get(), DS_MAT_Q, &vectors));
    result.vectors = Eigen::MatrixXd::Map(vectors, n, n);
    check_petsc(DSRestoreArray(ds_.get(), DS_MAT_Q, &vectors));
    return result;
  }

 private:
  void load(const Matrix& a) {
    check_petsc(DSSetDimensions(ds_.get(), static_cast<PetscInt>(size_), 0, 0));
    PetscScalar* entries = nullptr;
    check_petsc(DSGetArray(ds_.get(), DS_MAT_A, &entries));
    std::copy_n(a.data(), a.size(), entries);
    check_petsc(DSRestoreArray(ds_.get(), DS_MAT_A, &entries));
    check_petsc(DSSetState(ds_.get(), DS_STATE_RAW));
  }

  std::size_t size_;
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
  return solver_->solve(a);
}

Spectrum decompose(const Matrix& a) {
  return Eigensolver(a.rows()).solve(a);
}

}  // namespace figlearn
