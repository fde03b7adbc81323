#pragma once

#include <petscsys.h>

#include <type_traits>
#include <utility>

namespace figlearn {

static_assert(std::is_same_v<PetscScalar, double>,
              "PETSc must be built for real numbers in double precision");

/// Turns PETSc's and SLEPc's error codes into exceptions.
void check_petsc(PetscErrorCode code);

/// Throws std::logic_error unless `start_solvers` has been called. PETSc itself would crash.
void require_solvers();

/// Owns a PETSc or SLEPc object: `Owned<Vec, VecDestroy> x; check_petsc(VecCreateSeq(..., x.out()));`
template <typename Handle, PetscErrorCode (*destroy)(Handle*)>
class Owned {
 public:
  Owned() { require_solvers(); }
  ~Owned() { static_cast<void>(destroy(&handle_)); }
  Owned(Owned&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owned& operator=(Owned&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }

  Handle get() const { return handle_; }
  Handle* out() { return &handle_; }

 private:
  Handle handle_ = nullptr;
};

}  // namespace figlearn
