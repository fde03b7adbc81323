// The halves of the loss that a learner is told, and so does not move.
#pragma once

#include "graph/filters/filter.hpp"
#include "learn/figlearn/halves.hpp"

namespace figlearn::wasserstein {

class KnownGraph final : public GraphHalf {
 public:
  /// `weights` must outlive it.
  KnownGraph(const Matrix& target, const Matrix& weights);

  Projection project() override { return {eigenvalues_, wanted_}; }
  double differentiate(const Response& /*response*/) override { return off_diagonal_; }
  void step(bool /*keep*/) override {}
  Matrix kept_weights() const override { return weights_; }
  bool is_learned() const override { return false; }

 private:
  const Matrix& weights_;
  Array eigenvalues_;
  Array wanted_;
  double off_diagonal_;
};

/// Whether the filter is the same function on every graph. One that places itself by the spectrum is not
/// known until the graph is.
bool is_known_without_graph(const Filter& filter);

class KnownFilter final : public FilterHalf {
 public:
  /// With `fits_gain` the filter is multiplied by the factor that fits best, where that is positive.
  KnownFilter(const Filter& filter, bool fits_gain);

  FilterState aim_at(const Projection& projection) override;
  FilterState step(double /*rate*/) override { return state_; }
  Response response() override { return {gains_, slopes_}; }
  void keep() override { kept_factor_ = factor_; }
  void restore() override { factor_ = kept_factor_; }

 private:
  Curve curve_;
  bool fits_gain_;
  double factor_ = 1;
  double kept_factor_ = 1;
  Array gains_;
  Array slopes_;
  FilterState state_;
};

}  // namespace figlearn::wasserstein
