#pragma once

#include <petscmat.h>

#include <functional>

#include "graph/sparse_graph.hpp"
#include "linalg/petsc.hpp"

namespace figlearn {

/// The Laplacian of a graph's edges as a PETSc matrix, and polynomials of it. A negative weight adds its size
/// to the degrees. All the layout's ranks make the same calls, and the last bits depend on their number: for
/// results that do not, give each rank `Layout(nodes)` and a share of the signals.
class SparseLaplacian {
 public:
  /// Every rank gives at least the pairs that touch its own nodes.
  SparseLaplacian(const SparseGraph& graph, const Layout& layout);

  Mat matrix() const { return matrix_.get(); }
  /// By SLEPc, to a relative 1e-4.
  double largest_eigenvalue() const { return largest_; }
  /// Above 0, and a little above every eigenvalue. The polynomials are Chebyshev's on [0, bound].
  double bound() const { return largest_ > 0 ? 1.01 * largest_ : 1; }

  /// Calls visit(k, X Tₖ(2L / bound - I)) for k = 0 ... degree. X has a signal in each row, and a column for
  /// each of this rank's nodes. It takes the memory of three more such blocks.
  void visit_chebyshev_terms(const Matrix& signals, Index degree,
                             const std::function<void(Index k, const Matrix& term)>& visit) const;

  /// The sum of those terms, each times its coefficient.
  Matrix filtered(const Matrix& signals, const Array& coefficients) const;

 private:
  Layout layout_;
  Owned<Mat, MatDestroy> matrix_;
  double largest_ = 0;
};

/// Of the polynomial that equals the function at the degree + 1 Chebyshev points of [0, bound].
Array chebyshev_coefficients(const std::function<double(double)>& function, double bound, Index degree);

/// That polynomial at each x.
Array chebyshev_values(const Array& coefficients, double bound, const Array& x);

}  // namespace figlearn
