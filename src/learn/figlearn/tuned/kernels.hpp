#pragma once

#include <cstddef>
#include <vector>

#include "learn/figlearn/halves.hpp"
#include "learn/figlearn/tuned/panel_matrix.hpp"
#include "learn/figlearn/tuned/pieces.hpp"
#include "learn/figlearn/tuned/trail.hpp"

namespace figlearn::wasserstein {

/// The part of result = leftᵀ right that falls in one panel of `left`, that is in 16 rows of the result.
/// Only the triangle of a lower `left` is read, and only that of a lower `result` is computed.
struct ProductBlock {
  const PanelMatrix& left;
  const PanelMatrix& right;
  PanelMatrix& result;
  std::size_t column_begin;
  std::size_t column_end;
  /// The terms of each sum.
  std::size_t term_begin;
  std::size_t term_end;
  /// Whether the product is added to what the result holds.
  bool adds;
};

/// result += below * S + above * Sᵀ, where S is the part of `source` below the diagonal.
struct Mirror {
  const PanelMatrix& source;
  PanelMatrix& result;
  float below;
  float above;
};

/// Below the diagonal, angles = A g / (g² + 4A² + damping), where g is the gap between two eigenvalues.
struct Turn {
  /// A = UᵀLU
  const PanelMatrix& laplacian;
  const float* eigenvalues;
  float damping;
  PanelMatrix& angles;
};

/// Below the diagonal, gradient = 2 F ∘ R with the residual R = F ∘ A - B, where F holds the filter's
/// divided differences.
struct Weighing {
  /// A = UᵀLU
  const PanelMatrix& laplacian;
  /// B = UᵀTU
  const PanelMatrix& target;
  const float* eigenvalues;
  const float* gains;
  const float* slopes;
  float equal_gap;
  PanelMatrix& gradient;
};

/// The chain rule from L to the logits, Adam's step, the sigmoid and the new Laplacian, in one pass.
struct GraphStep {
  const PanelMatrix& gradient;
  const float* gradient_diagonal;
  const PanelMatrix& laplacian;
  PanelMatrix& logits;
  PanelMatrix& mean;
  PanelMatrix& mean_square;
  /// May be `laplacian`. Its diagonal is left at zero.
  PanelMatrix& next_laplacian;
  /// For each panel a padded row: what the panel's weights add to each node's degree.
  float* degree_shares;
  /// 1 - β₁ and 1 - β₂, which single precision would round badly from the βs.
  float fresh1;
  float fresh2;
  /// Both with Adam's bias corrections folded in.
  float rate;
  float epsilon;
};

/// result = the trail's end + Σ shares[k] moves[k]
struct TrailExtension {
  const Trail& trail;
  Eigen::Vector<float, trail_moves> shares;
  PanelMatrix& result;
};

/// Makes `next` the trail's end, and writes the move there over an older one.
struct TrailMove {
  const PanelMatrix& next;
  std::size_t replaced;
  Trail& trail;
};

/// The vector code for one instruction set. A matrix kernel works on one panel, so that threads can share
/// the work and their number cannot change a sum. Vectors are padded and aligned as `Floats`.
struct Kernels {
  const char* instruction_set;

  void (*multiply)(const ProductBlock&, std::size_t panel);
  void (*transpose)(const PanelMatrix& source, PanelMatrix& result, std::size_t panel);
  void (*add_mirrored)(const Mirror&, std::size_t panel);

  /// The sum of the squares below the diagonal.
  float (*squares_below)(const PanelMatrix&, std::size_t panel);
  /// Returns the sum of the squares that the turn will leave below A's diagonal.
  float (*turn)(const Turn&, std::size_t panel);
  /// Returns the sum of the squares below R's diagonal.
  float (*weigh)(const Weighing&, std::size_t panel);
  void (*step_graph)(const GraphStep&, std::size_t panel);

  void (*find_overlaps)(const PanelMatrix&, const Trail&, std::size_t panel, float* overlaps);
  void (*extend_trail)(const TrailExtension&, std::size_t panel);
  void (*add_to_trail)(const TrailMove&, std::size_t panel);

  /// Finds the runs and their lines, and clears their sums.
  void (*find_pieces)(const PackedNetwork&, Pieces&);
  /// Works out the gains, slopes and pulls from the lines.
  FilterState (*apply_lines)(Pieces&);
  void (*add_pulls)(Pieces&, float rate);
  void (*find_sensitivities)(const PackedNetwork&, Pieces&);
  /// Takes the step that the sums hold. It needs the sensitivities, as does the tangent kernel.
  void (*step_weights)(PackedNetwork&, Pieces&);
  void (*find_tangent)(Pieces&);
  /// Moves the lines as that step would, to first order, and returns its squared length.
  float (*move_lines)(Pieces&);
};

/// Those that this build has and this processor runs, the fastest first.
const std::vector<Kernels>& available_kernels();

}  // namespace figlearn::wasserstein
