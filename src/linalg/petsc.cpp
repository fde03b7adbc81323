#include "linalg/petsc.hpp"

#include <new>
#include <stdexcept>
#include <string>

namespace figlearn {

void require_solvers() {
  if (PetscInitializeCalled == PETSC_FALSE) throw std::logic_error("start_solvers() has not been called");
}

void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  const char* kind = nullptr;
#if PETSC_VERSION_GE(3, 25, 0)
  const char* detail = nullptr;
#else
  char* detail = nullptr;
#endif
  static_cast<void>(PetscErrorMessage(code, &kind, &detail));
  std::string message = std::string("PETSc: ") + (kind != nullptr ? kind : "unknown error");
  if (detail != nullptr && *detail != '\0') message += std::string(": ") + detail;
  throw std::runtime_error(message);
}

}  // namespace figlearn
