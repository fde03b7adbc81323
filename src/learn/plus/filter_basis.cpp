#include "learn/plus/filter_basis.hpp"

#include <algorithm>

#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::plus {
namespace {

// All tuned.
constexpr Index pieces = 8;               // of the spline, which has three more functions
constexpr double bending_penalty = 50;    // on ∫ (d²φ/du²)² du
constexpr double unresolved_penalty = 2;  // on bending within an eigenvalue's uncertainty, for each signal
constexpr double singular_offset = 1.25;  // where h(0) = 0: small, so that the knots crowd towards 0
constexpr double regular_offset = 2;      // elsewhere: this, and half the mean eigenvalue
constexpr double line_deviation = 2;      // the prior deviation of the line's rise up to the mean eigenvalue
constexpr double pole_deviation = 0.5;    // and of each pole's order
constexpr double top_margin = 0.1;        // from the spectrum to the upper pole, as a share of its width
constexpr double bottom_margin = 0.05;    // and to the lower one,
constexpr double least_bottom_margin = 0.01;  // which may come this near where h(0) = 0

constexpr Index splines = pieces + 3;
constexpr Index basis_size = splines + 3;

/// The four cubic B-splines that are not zero at t in [0, 1] of a piece, and two rows of derivatives in t.
Eigen::Matrix<double, 3, 4> cubic_piece(double t) {
  const double s = 1 - t;
  return Eigen::Matrix<double, 3, 4>{
      {s * s * s / 6, 2.0 / 3 - t * t * (1 - t / 2), 2.0 / 3 - s * s * (1 - s / 2), t * t * t / 6},
      {-s * s / 2, t * (1.5 * t - 2), s * (2 - 1.5 * s), t * t / 2},
      {s, 3 * t - 2, 3 * s - 2, t}};
}

Matrix second_differences() {
  Matrix differences = Matrix::Zero(splines - 2, basis_size);
  for (Index row = 0; row < differences.rows(); ++row) differences.row(row).segment(row, 3) << 1, -2, 1;
  return differences;
}

}  // namespace

FilterBasis filter_basis(const Array& eigenvalues, const Array& eigenvalue_variances, double signals,
                         const FilterPrior& prior) {
  const double least = eigenvalues[0];
  const double mean = eigenvalues.mean();
  const double offset =
      (prior.singular_at_zero ? singular_offset : regular_offset + std::abs(mean) / 2) - std::min(least, 0.0);
  // The floor guards a spectrum of equal eigenvalues.
  const double range = std::max(eigenvalues.maxCoeff() - least, 0.02 * (least + offset));
  const double piece_width = std::log1p(range / (least + offset)) / pieces;

  // The functions, and their first and second derivatives in λ.
  Matrix values = Matrix::Zero(eigenvalues.size(), basis_size);
  Matrix slopes = values;
  Matrix bends = values;
  for (Index a = 0; a < eigenvalues.size(); ++a) {
    const double place = std::log((eigenvalues[a] + offset) / (least + offset)) / piece_width;
    const Index piece = std::min(static_cast<Index>(place), pieces - 1);
    const auto cubic = cubic_piece(place - piece);
    const double pace = 1 / (piece_width * (eigenvalues[a] + offset));
    values.row(a).segment<4>(piece) = cubic.row(0);
    slopes.row(a).segment<4>(piece) = cubic.row(1) * pace;
    bends.row(a).segment<4>(piece) = cubic.row(2) * squared(pace);
  }
  const auto set = [&](Index column, const Vector& value, const Vector& slope, const Vector& bend) {
    values.col(column) = value;
    slopes.col(column) = slope;
    bends.col(column) = bend;
  };
  const auto set_pole = [&](Index column, double place) {
    const Array distance = eigenvalues - place;
    set(column, pole_deviation * distance.abs().log(), pole_deviation / distance,
        -pole_deviation / distance.square());
  };
  const double line_slope = line_deviation / (mean + offset);
  set(splines, line_slope * eigenvalues, Vector::Constant(eigenvalues.size(), line_slope),
      line_slope / (eigenvalues + offset));
  set_pole(splines + 1, least + (1 + top_margin) * range);
  const double widest = bottom_margin * range;
  set_pole(
      splines + 2,
      least - (prior.singular_at_zero ? std::clamp(least, least_bottom_margin * range, widest) : widest));

  Matrix penalty = prior.smoothing *
                   (bending_penalty / std::pow(piece_width, 3) * gram(second_differences()) +
                    unresolved_penalty * signals * gram(eigenvalue_variances.matrix().asDiagonal() * bends));
  // The splines' ridge is a guard; the other three shapes have standard normal coefficients.
  penalty.diagonal().head(splines).array() += 1e-6;
  penalty.diagonal().tail(3).array() += 1;
  return {std::move(values), std::move(slopes), std::move(penalty)};
}

}  // namespace figlearn::plus
