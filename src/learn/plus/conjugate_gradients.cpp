#include "learn/plus/conjugate_gradients.hpp"

#include <petscksp.h>

#include <algorithm>
#include <cmath>
#include <exception>

#include "linalg/petsc.hpp"

namespace figlearn::plus {
namespace {

Array load_values(Vec vector) {
  PetscInt size = 0;
  const double* data = nullptr;
  check_petsc(VecGetLocalSize(vector, &size));
  check_petsc(VecGetArrayRead(vector, &data));
  Array values = Array::Map(data, size);
  check_petsc(VecRestoreArrayRead(vector, &data));
  return values;
}

void store_values(const Array& values, Vec vector) {
  double* data = nullptr;
  check_petsc(VecGetArrayWrite(vector, &data));
  Array::Map(data, values.size()) = values;
  check_petsc(VecRestoreArrayWrite(vector, &data));
}

struct ShellContext {
  ConjugateGradients::Product product;
  /// An exception must not pass through PETSc's frames, so it waits here.
  std::exception_ptr failure;
};

PetscErrorCode shell_product(Mat matrix, Vec x, Vec y) {
  ShellContext* context = nullptr;
  if (const PetscErrorCode code = MatShellGetContext(matrix, static_cast<void*>(&context))) return code;
  try {
    store_values(context->product(load_values(x)), y);
  } catch (...) {
    context->failure = std::current_exception();
    return PETSC_ERR_LIB;
  }
  return 0;
}

}  // namespace

struct ConjugateGradients::Handles {
  ShellContext context;
  Owned<Mat, MatDestroy> matrix;
  Owned<Vec, VecDestroy> solution;
  Owned<Vec, VecDestroy> right_side;
  Owned<KSP, KSPDestroy> solver;
};

ConjugateGradients::ConjugateGradients(Index size, double tolerance) : handles_(std::make_unique<Handles>()) {
  auto& [context, matrix, solution, right_side, solver] = *handles_;
  const auto n = static_cast<PetscInt>(size);
  check_petsc(MatCreateShell(PETSC_COMM_SELF, n, n, n, n, &context, matrix.out()));
  check_petsc(MatShellSetOperation(matrix.get(), MATOP_MULT, reinterpret_cast<void (*)()>(shell_product)));
  check_petsc(MatCreateVecs(matrix.get(), solution.out(), right_side.out()));
  check_petsc(KSPCreate(PETSC_COMM_SELF, solver.out()));
  check_petsc(KSPSetType(solver.get(), KSPCG));
  check_petsc(KSPSetOperators(solver.get(), matrix.get(), matrix.get()));
  check_petsc(KSPSetTolerances(solver.get(), tolerance, PETSC_DEFAULT, PETSC_DEFAULT, 50));
  PC preconditioner = nullptr;
  check_petsc(KSPGetPC(solver.get(), &preconditioner));
  check_petsc(PCSetType(preconditioner, PCNONE));
}

ConjugateGradients::~ConjugateGradients() = default;

Array ConjugateGradients::solve(const Product& product, const Array& diagonal, const Array& right_side) {
  const Array scale = 1 / diagonal.sqrt();
  handles_->context = {[&](const Array& x) -> Array { return scale * product(scale * x); }, nullptr};
  store_values(scale * right_side, handles_->right_side.get());
  const PetscErrorCode code =
      KSPSolve(handles_->solver.get(), handles_->right_side.get(), handles_->solution.get());
  if (handles_->context.failure) std::rethrow_exception(handles_->context.failure);
  check_petsc(code);
  return scale * load_values(handles_->solution.get());
}

}  // namespace figlearn::plus
