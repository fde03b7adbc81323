#pragma once

#include "learn/figlearn/halves.hpp"
#include "learn/figlearn/settings.hpp"
#include "learn/figlearn/tuned/tracker.hpp"
#include "linalg/adam.hpp"

namespace figlearn::wasserstein {

/// PlainGraph's twin: single precision, triangles only, and eigenvectors that are followed instead of solved
/// for. An iteration costs three matrix products unless earlier ones foretell them, and allocates nothing.
class TunedGraph final : public GraphHalf {
 public:
  TunedGraph(const Matrix& target, const Array& logits, const Settings& settings, const Kernels& kernels,
             Profile& profile);

  Projection project() override;
  double differentiate(const Response& response) override;
  void step(bool keep) override;
  Matrix kept_weights() const override;

 private:
  /// Adam's step from `laplacian_` to `next`.
  void advance(const AdamSettings& adam, PanelMatrix& next);

  std::size_t size_;
  float equal_gap_;
  double reuse_tolerance_;
  AdamSchedule schedule_;
  PanelAlgebra algebra_;
  EigenTracker tracker_;

  /// The halves of T, of L and of the L that was kept.
  PanelMatrix target_;
  PanelMatrix laplacian_;
  PanelMatrix kept_;
  /// B = UᵀTU
  PanelMatrix projected_;
  /// The loss's derivative in L: its half in the basis U, and then itself.
  PanelMatrix weighed_;
  PanelMatrix gradient_;
  PanelMatrix logits_;
  PanelMatrix mean_;
  PanelMatrix mean_square_;

  Array eigenvalues_;
  Array wanted_;
  Floats gains_;
  Floats slopes_;
  Floats gradient_diagonal_;
  Floats degree_shares_;
};

}  // namespace figlearn::wasserstein
