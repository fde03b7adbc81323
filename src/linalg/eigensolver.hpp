#pragma once

#include <memory>

#include "linalg/matrix.hpp"

namespace figlearn {

/// A = U diag(values) Uᵀ
struct Spectrum {
  /// Ascending.
  Array values;
  /// U: column k belongs to values[k].
  Matrix vectors;
};

/// Decomposes symmetric matrices of one size with SLEPc's dense layer, by divide and conquer.
/// Throws std::runtime_error if the matrix is not finite. Like PETSc, it serves one thread at a time.
class Eigensolver {
 public:
  explicit Eigensolver(std::size_t size);
  ~Eigensolver();
  Eigensolver(Eigensolver&&) noexcept;
  Eigensolver& operator=(Eigensolver&&) noexcept;

  Spectrum solve(const Matrix& a);

 private:
  class Solver;
  std::unique_ptr<Solver> solver_;
};

Spectrum decompose(const Matrix& a);

}  // namespace figlearn
