#pragma once

#include <array>
#include <cmath>

#include "model/sparse/imputer_model.hpp"

namespace figlearn {

/// The conditional mean and variance of a node, given some of its neighbours. All have the variance 1. It
/// extends a Cholesky factor by a row for each, and allocates nothing.
class Kriging {
 public:
  /// The correlations are packed as in `SparseImputer`. A share of each is taken from `others`.
  Kriging(Index size, const float* correlations, const float* others = nullptr, double share_of_others = 0)
      : size_(size),
        correlations_(correlations),
        others_(others != nullptr ? others : correlations),
        share_of_others_(share_of_others) {}

  /// Places must rise from call to call. Noise in the value makes its variance more than 1.
  void observe(Index place, double value, double variance = 1) {
    auto& row = factor_[count_];
    double with_node = correlation(size_, place);
    for (Index a = 0; a < count_; ++a) {
      double entry = correlation(place, places_[a]);
      for (Index b = 0; b < a; ++b) entry -= row[b] * factor_[a][b];
      row[a] = entry *= factor_[a][a];
      variance -= entry * entry;
      value -= entry * whitened_[a];
      with_node -= entry * with_node_[a];
    }
    // It repeats the others, or contradicts them.
    if (variance < least_unexplained || with_node * with_node > variance * variance_) return;
    row[count_] = 1 / std::sqrt(variance);
    whitened_[count_] = value * row[count_];
    with_node_[count_] = with_node * row[count_];
    mean_ += with_node_[count_] * whitened_[count_];
    variance_ -= with_node_[count_] * with_node_[count_];
    places_[count_++] = place;
  }

  double mean() const { return mean_; }
  double variance() const { return std::max(variance_, least_unexplained); }

  /// Calls visit(place, weight) for the values of which the mean is the weighted sum.
  void visit_weights(const auto& visit) const {
    Numbers weights = with_node_;
    for (Index a = count_ - 1; a >= 0; --a) {
      weights[a] *= factor_[a][a];
      for (Index b = 0; b < a; ++b) weights[b] -= factor_[a][b] * weights[a];
      visit(places_[a], weights[a]);
    }
  }

 private:
  using Numbers = std::array<double, SparseImputer::most_neighbours>;
  static constexpr double least_unexplained = 1e-6;  // The correlations have single precision.

  double correlation(Index later, Index earlier) const {
    const Index entry = count_correlations(later - 1) + earlier;
    return correlations_[entry] + share_of_others_ * (others_[entry] - correlations_[entry]);
  }

  Index size_;
  const float* correlations_;
  const float* others_;
  double share_of_others_;
  Index count_ = 0;
  double mean_ = 0;
  double variance_ = 1;
  std::array<Index, SparseImputer::most_neighbours> places_;
  /// Its diagonal holds reciprocals.
  std::array<Numbers, SparseImputer::most_neighbours> factor_;
  Numbers whitened_;
  Numbers with_node_{};
};

}  // namespace figlearn
