#pragma once

#include <functional>
#include <memory>

#include "linalg/matrix.hpp"

namespace figlearn::plus {

/// Solves positive definite systems of one size, known by their products alone, with PETSc's KSPCG.
class ConjugateGradients {
 public:
  using Product = std::function<Array(const Array&)>;

  /// A solve ends when the residual has shrunk by `tolerance`, or after 50 products.
  ConjugateGradients(Index size, double tolerance);
  ~ConjugateGradients();

  /// `diagonal` is near the matrix's own, and preconditions it.
  Array solve(const Product& product, const Array& diagonal, const Array& right_side);

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

}  // namespace figlearn::plus
