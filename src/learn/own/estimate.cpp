#include "graph/pairs.hpp"
#include "learn/own/methods.hpp"

namespace figlearn {
namespace {

/// A pair takes the greater of its two entries.
Array undirected(const Matrix& entries) {
  return pairs_of(entries).max(pairs_of(entries.transpose()));
}

/// Whether the edges rank below the other pairs or, if all are edges, the strongest rank last.
bool ranks_backwards(const Array& weights, const Array& edges) {
  if (weights.minCoeff() >= 0 || edges.sum() == 0) return false;
  if (edges.sum() == edges.size()) return -weights.minCoeff() > weights.maxCoeff();
  return (weights * edges).sum() / edges.sum() < (weights * (1 - edges)).sum() / (1 - edges).sum();
}

}  // namespace

Estimate estimate_from(const Matrix& weights, const std::optional<Matrix>& edges) {
  const Array ranks = undirected(weights);
  const Array chosen = undirected(((edges ? *edges : weights).array() != 0).cast<double>());
  Estimate estimate;
  estimate.weights = matrix_of_pairs(ranks, weights.rows());
  estimate.adjacency = matrix_of_pairs(chosen, weights.rows());
  if (ranks.size() > 0 && ranks_backwards(ranks, chosen)) {
    estimate.warnings.emplace_back(
        "The strongest weights are negative, as in a Laplacian or a precision matrix, so the edges rank "
        "last. Return their sizes.");
  }
  return estimate;
}

}  // namespace figlearn
