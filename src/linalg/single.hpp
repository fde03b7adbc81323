#pragma once

#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn {

/// Half the memory and half the time, for work whose rounding is lost in the sampling noise.
using SingleMatrix = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Puts the eigenvectors of a symmetric matrix in its rows, and returns the eigenvalues, ascending. SLEPc
/// has only the precision that PETSc was built with, so this calls LAPACK. `decompose` is its plain twin.
Array decompose_in_place(SingleMatrix& a);

/// The same for many matrices of one size, with no allocation.
class SingleEigensolver {
 public:
  explicit SingleEigensolver(std::size_t size);

  /// Takes a symmetric matrix row by row, and leaves its eigenvectors there.
  void solve(float* rows, float* values);

 private:
  int size_;
  std::vector<float> work_;
  std::vector<int> places_;
};

/// VXVᵀ and VᵀXV, for a symmetric X and eigenvectors in the rows of V.
SingleMatrix in_row_basis(const SingleMatrix& x, const SingleMatrix& v);
SingleMatrix from_row_basis(const SingleMatrix& x, const SingleMatrix& v);

/// Vᵀ diag(values) V
SingleMatrix compose_rows(const SingleMatrix& v, const Array& values);

}  // namespace figlearn
