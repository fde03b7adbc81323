#include "graph/sparse_laplacian.hpp"

#include <slepceps.h>

#include <cmath>
#include <numbers>
#include <stdexcept>

namespace figlearn {
namespace {

Owned<Mat, MatDestroy> assemble_laplacian(const SparseGraph& graph, const Layout& layout) {
  const auto first = static_cast<PetscInt>(layout.first());
  const auto count = static_cast<PetscInt>(layout.count());
  const auto is_own = [&](PetscInt node) { return node >= first && node < first + count; };
  const auto visit_entries = [&](const auto& visit) {
    for (const WeightedPair& pair : graph.pairs) {
      if (pair.is_edge && is_own(pair.source)) visit(pair.source, pair.target, pair.weight);
      if (pair.is_edge && is_own(pair.target)) visit(pair.target, pair.source, pair.weight);
    }
  };
  std::vector<PetscInt> inner(count, 1);
  std::vector<PetscInt> outer(count, 0);
  Array degrees = Array::Zero(count);
  visit_entries([&](PetscInt i, PetscInt j, double weight) {
    ++(is_own(j) ? inner : outer)[i - first];
    degrees[i - first] += std::abs(weight);
  });

  Owned<Mat, MatDestroy> matrix;
  const auto nodes = static_cast<PetscInt>(layout.nodes());
  check_petsc(MatCreateAIJ(layout.ranks().communicator(), count, count, nodes, nodes, 0, inner.data(), 0,
                           outer.data(), matrix.out()));
  const auto set = [&](PetscInt i, PetscInt j, double value) {
    check_petsc(MatSetValues(matrix.get(), 1, &i, 1, &j, &value, INSERT_VALUES));
  };
  for (PetscInt k = 0; k < count; ++k) set(first + k, first + k, degrees[k]);
  visit_entries([&](PetscInt i, PetscInt j, double weight) { set(i, j, -weight); });
  check_petsc(MatAssemblyBegin(matrix.get(), MAT_FINAL_ASSEMBLY));
  check_petsc(MatAssemblyEnd(matrix.get(), MAT_FINAL_ASSEMBLY));
  return matrix;
}

double largest_eigenvalue_of(Mat matrix, MPI_Comm communicator) {
  PetscReal norm = 0;
  check_petsc(MatNorm(matrix, NORM_INFINITY, &norm));
  if (norm == 0) return 0;
  Owned<EPS, EPSDestroy> solver;
  check_petsc(EPSCreate(communicator, solver.out()));
  check_petsc(EPSSetOperators(solver.get(), matrix, nullptr));
  check_petsc(EPSSetProblemType(solver.get(), EPS_HEP));
  check_petsc(EPSSetWhichEigenpairs(solver.get(), EPS_LARGEST_REAL));
  check_petsc(EPSSetTolerances(solver.get(), 1e-4, 10'000));
  check_petsc(EPSSolve(solver.get()));
  PetscInt converged = 0;
  check_petsc(EPSGetConverged(solver.get(), &converged));
  if (converged == 0) throw std::runtime_error("SLEPc did not find the Laplacian's largest eigenvalue");
  PetscScalar value = 0;
  check_petsc(EPSGetEigenvalue(solver.get(), 0, &value, nullptr));
  return value;
}

}  // namespace

SparseLaplacian::SparseLaplacian(const SparseGraph& graph, const Layout& layout)
    : layout_(layout),
      matrix_(assemble_laplacian(graph, layout)),
      largest_(largest_eigenvalue_of(matrix_.get(), layout.ranks().communicator())) {}

void SparseLaplacian::visit_chebyshev_terms(const Matrix& signals, Index degree,
                                            const std::function<void(Index, const Matrix&)>& visit) const {
  visit(0, signals);
  // PETSc stores by columns, so it sees a signal in each.
  Matrix term = signals;
  Matrix earlier = Matrix::Zero(term.rows(), term.cols());
  Owned<Mat, MatDestroy> block;
  Owned<Mat, MatDestroy> product;
  check_petsc(MatCreateDense(layout_.ranks().communicator(), static_cast<PetscInt>(layout_.count()),
                             PETSC_DECIDE, static_cast<PetscInt>(layout_.nodes()),
                             static_cast<PetscInt>(term.rows()), term.data(), block.out()));
  check_petsc(MatAssemblyBegin(block.get(), MAT_FINAL_ASSEMBLY));
  check_petsc(MatAssemblyEnd(block.get(), MAT_FINAL_ASSEMBLY));
  const double scale = 2 / bound();
  for (Index k = 1; k <= degree; ++k) {
    check_petsc(MatMatMult(matrix_.get(), block.get(), k == 1 ? MAT_INITIAL_MATRIX : MAT_REUSE_MATRIX,
                           PETSC_DEFAULT, product.out()));
    const PetscScalar* moved = nullptr;
    check_petsc(MatDenseGetArrayRead(product.get(), &moved));
    const double factor = k == 1 ? 1 : 2;
    double* const now = term.data();
    double* const before = earlier.data();
    for (Index i = 0, size = term.size(); i < size; ++i)
      before[i] = std::exchange(now[i], factor * (scale * moved[i] - now[i]) - before[i]);
    check_petsc(MatDenseRestoreArrayRead(product.get(), &moved));
    visit(k, term);
  }
}

Matrix SparseLaplacian::filtered(const Matrix& signals, const Array& coefficients) const {
  Matrix sum = Matrix::Zero(signals.rows(), signals.cols());
  visit_chebyshev_terms(signals, coefficients.size() - 1,
                        [&](Index k, const Matrix& term) { sum += coefficients[k] * term; });
  return sum;
}

Array chebyshev_coefficients(const std::function<double(double)>& function, double bound, Index degree) {
  const auto count = static_cast<double>(degree + 1);
  const Array angles = Array::LinSpaced(degree + 1, 0.5, count - 0.5) * (std::numbers::pi / count);
  const Array values = ((angles.cos() + 1) * (bound / 2)).unaryExpr(function);
  Array coefficients(degree + 1);
  for (Index k = 0; k <= degree; ++k)
    coefficients[k] = (k == 0 ? 1 : 2) * (values * (static_cast<double>(k) * angles).cos()).mean();
  return coefficients;
}

Array chebyshev_values(const Array& coefficients, double bound, const Array& x) {
  // Clenshaw's recurrence.
  const Array t = x * (2 / bound) - 1;
  Array next = Array::Zero(x.size());
  Array after = next;
  for (Index k = coefficients.size() - 1; k > 0; --k) {
    after = coefficients[k] + 2 * t * next - after;
    after.swap(next);
  }
  return coefficients[0] + t * next - after;
}

}  // namespace figlearn
