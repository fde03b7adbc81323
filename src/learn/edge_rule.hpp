#pragma once

#include <optional>

#include "linalg/matrix.hpp"

namespace figlearn {

struct Estimate;
struct SparseEstimate;

/// The user's say in which pairs are edges, in place of the method's own choice.
struct EdgeRule {
  /// At most one of these: the expected share of false edges, or the share of the pairs to take.
  std::optional<double> fdr = std::nullopt;
  std::optional<double> density = std::nullopt;
  /// Each is empty, or marks pairs by entries that are not 0.
  Matrix required = {};
  Matrix forbidden = {};
  /// The pairs whose strength is wanted, even if they are no edges.
  Matrix described = {};

  bool changes_edges() const { return fdr || density || required.size() + forbidden.size() > 0; }
  EdgeRule among(const Indices& nodes) const;
};

/// Chooses the estimate's edges again, by its weights, and says so in its findings. Ties go by the partial
/// correlations of `covariance`. Probabilities become 1 for a required pair, and any weight 0 for a forbidden
/// one. It leaves the edges' details to the caller.
void follow_rule(const EdgeRule& rule, const Matrix& covariance, double rows, bool has_probabilities,
                 Estimate& estimate);

/// The same for `fdr` and `density`, on probabilities. Ties go by the strengths. `unlisted` are the expected
/// edges among the pairs that the graph does not list.
void follow_rule(const EdgeRule& rule, double unlisted, SparseEstimate& estimate);

}  // namespace figlearn
