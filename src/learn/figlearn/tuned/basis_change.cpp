#include "learn/figlearn/tuned/basis_change.hpp"

#include <Eigen/LU>

namespace figlearn::wasserstein {
namespace {

/// Keeps the fit from leaning on a difference between moves that is only rounding.
constexpr double trail_ridge = 1e-5;

}  // namespace

BasisChange::BasisChange(const PanelMatrix& basis, PanelAlgebra& algebra)
    : basis_(basis), algebra_(algebra), inputs_(basis.size()), images_(basis.size()) {}

void BasisChange::forget() {
  has_end_ = false;
  gram_.setZero();
  inverse_.setZero();
}

void BasisChange::apply(const PanelMatrix& half, double allowance, PanelMatrix& result) {
  if (!has_end_) {
    algebra_.change_basis(half, basis_, result);
    inputs_.end = half;
    images_.end = result;
    has_end_ = true;
    return;
  }
  const Overlaps overlaps = algebra_.overlaps(half, inputs_);
  const ByMove along = overlaps.head<trail_moves>().cast<double>();
  const ByMove shares = inverse_ * along;
  if (overlaps[trail_moves] - shares.dot(along) < allowance) {
    algebra_.run(algebra_.kernels().extend_trail, {images_, shares.cast<float>(), result});
  } else {
    algebra_.change_basis(half, basis_, result);
    add_move(half, result, overlaps);
  }
}

void BasisChange::add_move(const PanelMatrix& half, const PanelMatrix& image, const Overlaps& overlaps) {
  algebra_.run(algebra_.kernels().add_to_trail, {half, oldest_, inputs_});
  algebra_.run(algebra_.kernels().add_to_trail, {image, oldest_, images_});
  for (std::size_t move = 0; move < trail_moves; ++move)
    gram_(move, oldest_) = gram_(oldest_, move) = gram_(move, move) > 0 ? overlaps[move] : 0;
  gram_(oldest_, oldest_) = overlaps[trail_moves];
  oldest_ = (oldest_ + 1) % trail_moves;

  const ByMove is_known = (gram_.diagonal().array() > 0).cast<double>();
  Gram regular = gram_;
  regular.diagonal() += trail_ridge * gram_.diagonal() + ByMove::Ones() - is_known;
  inverse_ = is_known.asDiagonal() * regular.inverse();
}

}  // namespace figlearn::wasserstein
