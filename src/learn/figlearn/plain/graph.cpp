#include "learn/figlearn/plain/graph.hpp"

#include "graph/pairs.hpp"
#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn::wasserstein {

PlainGraph::PlainGraph(Matrix target, Array logits, const Settings& settings)
    : target_(std::move(target)),
      equal_gap_(settings.equal_gap),
      adam_(settings.adam, logits.size()),
      logits_(std::move(logits)) {}

Projection PlainGraph::project() {
  weights_ = logits_.logistic();
  spectrum_ = decompose(laplacian_of_pairs(weights_, target_.rows()));
  projected_ = in_basis(target_, spectrum_.vectors);
  wanted_ = projected_.diagonal();
  return {spectrum_.values, wanted_};
}

// By the Daleckii-Krein formula the derivative in L is U (F ∘ 2(diag(h) - B)) Uᵀ, with F the divided
// differences of h. Unlike the derivative of the eigenvectors, it is finite where eigenvalues meet.
double PlainGraph::differentiate(const Response& response) {
  const auto& [gains, slopes] = response;
  const ArrayXX gaps = outer_differences(spectrum_.values);
  const ArrayXX divided_differences =
      (gaps.abs() < equal_gap_).select(outer_sums(slopes, slopes) / 2, outer_differences(gains) / gaps);
  const ArrayXX residual = Matrix(gains.matrix().asDiagonal()) - projected_;
  const Matrix in_laplacian = from_basis(2 * divided_differences * residual, spectrum_.vectors);
  gradient_ = pair_distances(in_laplacian) * weights_ * (1 - weights_);
  return 2 * pairs_of(projected_).square().sum();
}

void PlainGraph::step(bool keep) {
  if (keep) kept_ = matrix_of_pairs(weights_, target_.rows());
  adam_.step(logits_, gradient_);
}

}  // namespace figlearn::wasserstein
