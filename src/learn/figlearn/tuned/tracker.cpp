#include "learn/figlearn/tuned/tracker.hpp"

#include <algorithm>
#include <cmath>

namespace figlearn::wasserstein {
namespace {

// Lengths are shares of the eigenvalues' standard deviation, so they suit a spectrum of any size.
/// Eigenvalues closer than this are hardly turned against each other.
constexpr double close_gap = 0.02;
/// A column of A that is this long off the diagonal is past a first-order treatment.
constexpr double lost_coupling = 0.1;
/// The guard: the most that the squared angles of one eigenvector's turn may add up to.
constexpr float largest_turn = 0.1F;
/// The error of A, as a share of the reuse tolerance. It must be well below the movement that makes a turn.
constexpr double reuse_share = 0.1;
constexpr double largest_drift = 1e-5;
constexpr double drift_by_rounding = 1e-7;

}  // namespace

EigenTracker::EigenTracker(std::size_t size, const Settings& settings, PanelAlgebra& algebra,
                           Profile& profile)
    : exact_every_(settings.exact_every),
      tolerance_(settings.tracking_tolerance),
      reuse_tolerance_(settings.reuse_tolerance),
      algebra_(algebra),
      profile_(profile),
      solver_(size),
      basis_(size, Shape::square),
      inverse_(size, Shape::square),
      into_basis_(basis_, algebra),
      out_of_basis_(inverse_, algebra),
      in_basis_(size, Shape::lower),
      work_(size, Shape::lower),
      eigenvalues_(basis_.padded_size()),
      since_solve_(exact_every_) {}

bool EigenTracker::follow(const PanelMatrix& half) {
  const bool turns = coupling_ - settled_coupling_ >= squares_at(tolerance_);
  if (++since_solve_ < exact_every_ && (!turns || turn())) {
    measure(half);
    if (coupling_ <= squares_at(lost_coupling)) return turns;
    profile_.finish(Phase::projection);
  }
  solve_exactly(half);
  measure(half);
  return true;
}

void EigenTracker::measure(const PanelMatrix& half) {
  const std::size_t n = half.size();
  into_basis_.apply(half, squares_at(reuse_share * reuse_tolerance_), in_basis_);
  coupling_ = algebra_.sum(algebra_.kernels().squares_below, in_basis_);
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const double value = eigenvalues_[i] = *in_basis_.at(i, i);
    sum += value;
    squares += value * value;
  }
  variance_ = std::max(0.0, squares - sum * sum / static_cast<double>(n)) / static_cast<double>(n);
}

double EigenTracker::squares_at(double share) const {
  return share * share * variance_ * static_cast<double>(basis_.size()) / 2;
}

void EigenTracker::solve_exactly(const PanelMatrix& half) {
  const std::size_t n = half.size();
  // The solver wants plain rows, for which the scratch matrix has room.
  float* rows = algebra_.scratch().storage().data();
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) rows[i * n + j] = rows[j * n + i] = *half.at(i, j);
    rows[i * n + i] = 2 * *half.at(i, i);
  }
  solver_.solve(rows, eigenvalues_.data());
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t i = 0; i < n; i += panel_width) {
      std::copy_n(rows + k * n + i, std::min(panel_width, n - i), inverse_.at(k, i));
    }
  }
  algebra_.scratch().clear();
  algebra_.transpose(inverse_, basis_);
  into_basis_.forget();
  out_of_basis_.forget();
  since_solve_ = 0;
  settled_coupling_ = drift_ = 0;
  profile_.finish(Phase::exact_solves);
}

// With the antisymmetric angles E, U becomes U (I + E - EᵀE / 2), which is orthonormal but for E⁴ / 4.
bool EigenTracker::turn() {
  const Kernels& kernels = algebra_.kernels();
  const float damping = std::max(static_cast<float>(close_gap * close_gap * variance_), 1e-30F);
  settled_coupling_ = algebra_.sum(kernels.turn, {in_basis_, eigenvalues_.data(), damping, work_});
  PanelMatrix& angles = algebra_.scratch();
  angles.clear();
  algebra_.run(kernels.add_mirrored, {work_, angles, 1, -1});
  algebra_.multiply(angles, angles, work_);

  float largest = 0;
  for (std::size_t i = 0; i < work_.size(); ++i) largest = std::max(largest, *work_.at(i, i));
  if (largest > largest_turn) return false;
  finish_turn(1);
  drift_ += largest * largest + drift_by_rounding;
  if (drift_ > largest_drift) orthonormalise();
  into_basis_.forget();
  out_of_basis_.forget();
  profile_.finish(Phase::turns);
  return true;
}

// One Newton-Schulz step, U (3I - UᵀU) / 2, which squares the drift.
void EigenTracker::orthonormalise() {
  algebra_.multiply(basis_, basis_, work_);
  algebra_.scratch().clear();
  finish_turn(1.5F);
  drift_ *= drift_;
}

void EigenTracker::finish_turn(float c) {
  PanelMatrix& factor = algebra_.scratch();
  algebra_.run(algebra_.kernels().add_mirrored, {work_, factor, -0.5F, -0.5F});
  for (std::size_t i = 0; i < work_.size(); ++i) *factor.at(i, i) = c - *work_.at(i, i) / 2;
  algebra_.multiply(inverse_, factor, basis_);
  algebra_.transpose(basis_, inverse_);
}

}  // namespace figlearn::wasserstein
