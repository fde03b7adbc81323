#pragma once

#include "learn/figlearn/halves.hpp"
#include "learn/figlearn/settings.hpp"
#include "linalg/adam.hpp"
#include "linalg/eigensolver.hpp"

namespace figlearn::wasserstein {

/// W = sigmoid(logits), in double precision, with an exact eigendecomposition every iteration.
class PlainGraph final : public GraphHalf {
 public:
  PlainGraph(Matrix target, Array logits, const Settings& settings);

  Projection project() override;
  double differentiate(const Response& response) override;
  void step(bool keep) override;
  Matrix kept_weights() const override { return kept_; }

  /// The loss's derivative in each logit, after `differentiate`.
  const Array& gradient() const { return gradient_; }

 private:
  Matrix target_;
  double equal_gap_;
  Adam adam_;
  Array logits_;
  Array gradient_;
  Array weights_;
  Matrix kept_;

  Spectrum spectrum_;
  /// B = UᵀTU, and its diagonal.
  Matrix projected_;
  Array wanted_;
};

}  // namespace figlearn::wasserstein
