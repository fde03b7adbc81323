#include "stats/wide_factors.hpp"

#include <slepceps.h>

#include <numeric>

#include "linalg/petsc.hpp"
#include "stats/covariates.hpp"
#include "stats/factors.hpp"
#include "stats/random.hpp"

namespace figlearn {
namespace {

// Tuned: at 2, the roots of a DAG and a filter's lowest frequency pass for factors.
constexpr double towering_height = 4;
constexpr Index wide_reach = 100;

/// v → ZᵀZv. The first rank holds all of v, so that SLEPc's own sums do not depend on the ranks.
struct RowProducts {
  const Layout& layout;
  const SingleMatrix& columns;
  Index length = 0;

  static PetscErrorCode apply(Mat matrix, Vec given, Vec result) {
    constexpr Index strip = 64;  // It stays in the cache between its two products.
    RowProducts* self = nullptr;
    PetscCall(MatShellGetContext(matrix, &self));
    const auto& [layout, columns, length] = *self;
    const Index held = layout.ranks().is_first() ? length : 0;
    const PetscScalar* entries = nullptr;
    PetscCall(VecGetArrayRead(given, &entries));
    std::vector<float> values(entries, entries + held);
    PetscCall(VecRestoreArrayRead(given, &entries));
    layout.ranks().broadcast(values);
    const Eigen::VectorXf v = Eigen::VectorXf::Map(values.data(), length);
    ExactSums sums(length);
    for (Index first = 0; first < columns.rows(); first += strip) {
      const auto part = columns.middleRows(first, std::min(strip, columns.rows() - first));
      const Eigen::VectorXf loadings = part * v;
      sums.add(Eigen::VectorXf(part.transpose() * loadings).cast<double>());
    }
    const Array total = sums.total(layout.ranks());
    PetscScalar* products = nullptr;
    PetscCall(VecGetArray(result, &products));
    std::copy_n(total.data(), held, products);
    return VecRestoreArray(result, &products);
  }
};

SingleMatrix loadings_on(const SingleMatrix& series, const SingleMatrix& columns) {
  SingleMatrix loadings(columns.rows(), series.rows());
  for (Index first = 0; first < columns.rows(); first += Layout::tile_size) {
    const Index count = std::min(Layout::tile_size, columns.rows() - first);
    loadings.middleRows(first, count).noalias() = columns.middleRows(first, count) * series.transpose();
  }
  return loadings;
}

/// Whether each direction rests on many nodes, whose number is (Σl²)² / Σl⁴.
Flags are_wide(const Layout& layout, const SingleMatrix& loadings) {
  ExactSums squares(loadings.cols());
  ExactSums fourths(loadings.cols());
  for (const auto row : loadings.rowwise()) {
    squares.add(row.cast<double>().array().square());
    fourths.add(row.cast<double>().array().square().square());
  }
  return squares.total(layout.ranks()).square() / fourths.total(layout.ranks()).max(1e-9) >
         std::min(wide_reach, layout.nodes() / 10);
}

/// A hub is a common cause that was measured. The factors then explain it far better than any other node.
/// Returns a column of loadings for each.
Matrix measured_causes(const Layout& layout, const SingleMatrix& loadings) {
  constexpr double least_contrast = 4;  // Normal loadings give about 2, between the first node and the tenth.
  const Index count = loadings.cols();
  Array own(layout.count());
  for (Index k = 0; k < own.size(); ++k) own[k] = 1 - Vector(loadings.row(k).cast<double>()).squaredNorm();
  const Array unexplained = layout.ranks().gather(own);
  Array sorted = unexplained;
  std::nth_element(sorted.begin(), sorted.begin() + count, sorted.end());
  const Indices hubs = indices_where(least_contrast * unexplained.max(1e-5) < sorted[count]);
  Matrix causes(count, hubs.size());
  for (Index h = 0; h < causes.cols(); ++h) {
    ExactSums found(count);
    if (layout.owner_of(hubs[h]) == layout.ranks().rank())
      found.add(loadings.row(hubs[h] - layout.first()).cast<double>());
    causes.col(h) = found.total(layout.ranks());
  }
  return causes;
}

}  // namespace

Directions leading_directions(const Layout& layout, const SingleMatrix& columns, Index count) {
  constexpr double tolerance = 0.03;
  constexpr PetscInt most_restarts = 10;
  const Ranks& ranks = layout.ranks();
  RowProducts products{layout, columns, ranks.greatest(columns.cols())};
  const auto length = static_cast<PetscInt>(products.length);
  const PetscInt held = ranks.is_first() ? length : 0;
  Owned<Mat, MatDestroy> matrix;
  check_petsc(MatCreateShell(ranks.communicator(), held, held, length, length, &products, matrix.out()));
  check_petsc(
      MatShellSetOperation(matrix.get(), MATOP_MULT, reinterpret_cast<void (*)()>(RowProducts::apply)));
  Owned<Vec, VecDestroy> vector;
  check_petsc(MatCreateVecs(matrix.get(), vector.out(), nullptr));
  PetscScalar* entries = nullptr;
  check_petsc(VecGetArray(vector.get(), &entries));
  std::generate_n(entries, held, [random = Random(0)]() mutable { return random.normal(); });
  check_petsc(VecRestoreArray(vector.get(), &entries));

  Owned<EPS, EPSDestroy> solver;
  check_petsc(EPSCreate(ranks.communicator(), solver.out()));
  check_petsc(EPSSetOperators(solver.get(), matrix.get(), nullptr));
  check_petsc(EPSSetProblemType(solver.get(), EPS_HEP));
  const PetscInt wanted = std::min(static_cast<PetscInt>(count), length);
  check_petsc(EPSSetDimensions(solver.get(), wanted, std::min(2 * wanted + 12, length), PETSC_DEFAULT));
  check_petsc(EPSSetTolerances(solver.get(), tolerance, most_restarts));
  check_petsc(EPSSetInitialSpace(solver.get(), 1, vector.out()));
  check_petsc(EPSSolve(solver.get()));

  PetscInt found = 0;
  check_petsc(EPSGetConverged(solver.get(), &found));
  found = std::min(found, wanted);
  Array variances(found);
  std::vector<float> series;
  for (PetscInt k = 0; k < found; ++k) {
    check_petsc(EPSGetEigenpair(solver.get(), k, &variances[k], nullptr, vector.get(), nullptr));
    check_petsc(VecGetArray(vector.get(), &entries));
    series.insert(series.end(), entries, entries + held);
    check_petsc(VecRestoreArray(vector.get(), &entries));
  }
  ranks.broadcast(series);
  return {variances, SingleMatrix::Map(series.data(), found, length)};
}

SingleMatrix hidden_factors(const Layout& layout, const SingleMatrix& columns, FactorRule rule) {
  const Index most_factors = rule == FactorRule::towering ? 24 : 100;  // Budgets.
  const Index length = layout.ranks().greatest(columns.cols());
  const Index most = std::min({most_factors, length / 4, layout.nodes() / 8});
  if (most == 0 || layout.nodes() < wide_reach) return {0, length};
  const auto [variances, series] = leading_directions(layout, columns, most + 1);
  if (variances.size() == 0) return {0, length};
  const SingleMatrix loadings = loadings_on(series, columns);
  Array least = Array::Constant(variances.size(), towering_height * std::max(variances.minCoeff(), 1.0));
  if (rule == FactorRule::beyond_chance) {
    // Chance has only the variance that the earlier directions leave.
    std::partial_sum(variances.begin(), variances.end(), least.begin());
    least = 1.5 * chance_eigenvalue(layout.nodes(), length) * (1 - least / layout.nodes());
  }
  const Indices wide = indices_where(variances > least && are_wide(layout, loadings));
  if (wide.empty()) return {0, length};
  const Matrix causes = orthonormal_columns(measured_causes(layout, loadings(Eigen::indexing::all, wide)));
  Matrix all(wide.size(), causes.cols() + wide.size());
  all << causes, Matrix::Identity(all.rows(), all.rows());
  const Matrix hidden = orthonormal_columns(all).rightCols(all.rows() - causes.cols());
  return SingleMatrix(hidden.transpose().cast<float>()) * SingleMatrix(series(wide, Eigen::indexing::all));
}

}  // namespace figlearn
