#include "linalg/petsc.hpp"

#include <new>
#include <stdexcept>
#include <string>

namespace figlearn {
namespace {

/// The types of `look_up`'s arguments differ between PETSc's releases.
template <typename Code, typename Character>
std::string petsc_message(PetscErrorCode (*look_up)(Code, const char**, Character**), PetscErrorCode code) {
  const char* kind = nullptr;
  Character* detail = nullptr;
  static_cast<void>(look_up(code, &kind, &detail));
  std::string message = std::string("PETSc: ") + (kind != nullptr ? kind : "unknown error");
  if (detail != nullptr && *detail != '\0') message += std::string(": ") + detail;
  return message;
}

}  // namespace

void require_solvers() {
  if (PetscInitializeCalled == PETSC_FALSE) throw std::logic_error("start_solvers() has not been called");
}

void check_petsc(PetscErrorCode code) {
  if (code == 0) return;
  if (code == PETSC_ERR_MEM) throw std::bad_alloc();
  throw std::runtime_error(petsc_message(PetscErrorMessage, code));
}

}  // namespace figlearn
