#pragma once

// A zero-mean Gaussian given some of its values: Rasmussen and Williams, "Gaussian Processes for Machine
// Learning" (2006), appendix A.2. With k the known and u the hidden positions, and P the inverse of Σ,
//
//   mean        Σ_uk Σ_kk⁻¹ y_k           = -P_uu⁻¹ P_uk y_k
//   covariance  Σ_uu - Σ_uk Σ_kk⁻¹ Σ_ku   = P_uu⁻¹
//
// Each row takes the side whose matrix to factorise is the smaller.

#include <optional>
#include <span>
#include <vector>

#include "linalg/cholesky.hpp"

namespace figlearn {

/// Where a row has values and where it has gaps.
struct Pattern {
  Indices known;
  Indices hidden;

  explicit Pattern(const Array& row);
  bool matches(const Array& row) const;
  bool is_mostly_known() const { return hidden.size() < known.size(); }
};

/// Its covariance must be positive definite, or its use throws std::runtime_error.
class Gaussian {
 public:
  explicit Gaussian(Matrix covariance) : covariance_(std::move(covariance)) {}

  const Matrix& covariance() const { return covariance_; }
  /// Computed at the first call.
  const Matrix& precision();

 private:
  Matrix covariance_;
  Matrix precision_;
};

/// The distribution of one pattern's hidden values. The Gaussian must outlive it.
class Conditional {
 public:
  Conditional(Gaussian& gaussian, Pattern pattern);

  const Pattern& pattern() const { return pattern_; }
  /// For each row of known values, the means of the hidden ones.
  Matrix means(const Matrix& known) const;
  /// Sets the row's hidden values to their means.
  void fill(Array& row) const;
  /// Of the hidden values.
  Array variances() const;

 private:
  friend class CovarianceSum;

  Matrix inverse() const;

  bool uses_precision_;
  /// P, or Σ.
  const Matrix* whole_;
  Pattern pattern_;
  /// The inverse root of P_uu, or of Σ_kk.
  Matrix root_;
};

/// What is left of some rows' later values, given their first ones.
struct Prediction {
  /// A column for each of the later values: its conditional mean less itself.
  Matrix errors;
  Array variances;
};

/// Given the first `counts[k]` values, for each of the ascending counts, from one factorisation.
/// `Conditional` is its plain twin.
std::vector<Prediction> predict_from_first(Matrix covariance, const Matrix& rows, const Indices& counts);

/// A weighted sum of one Gaussian's conditional covariances, each at its hidden positions. A term costs the
/// cube of the pattern's smaller side, since Σ - Σ_·k Σ_kk⁻¹ Σ_k· is linear in Σ_kk⁻¹.
class CovarianceSum {
 public:
  explicit CovarianceSum(const Gaussian& gaussian);

  void add(const Conditional& conditional, double weight);
  Matrix total() const;

 private:
  const Gaussian& gaussian_;
  Matrix hidden_inverses_;
  Matrix known_inverses_;
  double known_weight_ = 0;
};

}  // namespace figlearn
