#pragma once

#include "learn/figlearn/profile.hpp"
#include "learn/figlearn/settings.hpp"
#include "learn/figlearn/tuned/basis_change.hpp"
#include "linalg/single.hpp"

namespace figlearn::wasserstein {

/// Keeps an orthonormal basis U in which a slowly moving symmetric matrix L is nearly diagonal.
///
/// U stands still until A = UᵀLU has gained enough off its diagonal. Then it turns by the first-order change
/// of the eigenvectors (as in Ogita and Aishima, 2018), damped between close eigenvalues. What is left off
/// the diagonal is not an error: the caller has A, and h(A) is linear in it to first order, whatever the
/// gaps. An exact solve starts afresh at intervals, and whenever L has moved too far to follow.
class EigenTracker {
 public:
  EigenTracker(std::size_t size, const Settings& settings, PanelAlgebra& algebra, Profile& profile);

  /// Takes the half of L, and returns whether the basis has changed.
  bool follow(const PanelMatrix& half);
  /// result = U (half + halfᵀ) Uᵀ, within an allowance as in BasisChange.
  void leave_basis(const PanelMatrix& half, double allowance, PanelMatrix& result) {
    out_of_basis_.apply(half, allowance, result);
  }

  /// U
  const PanelMatrix& basis() const { return basis_; }
  /// A, and its diagonal.
  const PanelMatrix& in_basis() const { return in_basis_; }
  const Floats& eigenvalues() const { return eigenvalues_; }

 private:
  void solve_exactly(const PanelMatrix& half);
  /// Returns false, and leaves the basis alone, if the turn is too large to trust.
  bool turn();
  void orthonormalise();
  /// Adds c I - S / 2 to the scratch matrix, where S is the symmetric matrix in `work_`, and multiplies U by
  /// it.
  void finish_turn(float c);
  void measure(const PanelMatrix& half);
  /// The sum of squares below A's diagonal at which a typical column's length is this share of the spread.
  double squares_at(double share) const;

  std::size_t exact_every_;
  double tolerance_;
  double reuse_tolerance_;
  PanelAlgebra& algebra_;
  Profile& profile_;
  SingleEigensolver solver_;
  PanelMatrix basis_;
  PanelMatrix inverse_;
  BasisChange into_basis_;
  BasisChange out_of_basis_;
  PanelMatrix in_basis_;
  PanelMatrix work_;
  Floats eigenvalues_;

  std::size_t since_solve_;
  /// Of the eigenvalues.
  double variance_ = 0;
  /// The sum of the squares below A's diagonal: now, and as the last turn left it.
  double coupling_ = 0;
  double settled_coupling_ = 0;
  /// An estimate of ‖UᵀU - I‖.
  double drift_ = 0;
};

}  // namespace figlearn::wasserstein
