#include "model/graph_filter.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "graph/laplacian.hpp"
#include "graph/signals.hpp"
#include "linalg/products.hpp"

namespace figlearn {

FittedFilter fit_filter_to_edges(const Estimate& estimate, const Matrix& covariance) {
  const Matrix graph = estimate.adjacency.cwiseProduct(estimate.weights);
  const auto [eigenvalues, vectors] = graph_spectrum(graph);
  Array variances = diagonal_in_basis(covariance, vectors);

  // Equal eigenvalues share one response, or it would depend on the solver's choice of eigenvectors.
  const double tie = 1e-9 * (eigenvalues.maxCoeff() - eigenvalues.minCoeff());
  for (Index first = 0, end = 0; first < variances.size(); first = end) {
    while (++end < variances.size() && eigenvalues[end] - eigenvalues[first] <= tie) continue;
    variances.segment(first, end - first) = variances.segment(first, end - first).mean();
  }
  const Array response = variances.max(0).sqrt();
  return {graph, eigenvalues, response, false, compose(vectors, response)};
}

Matrix filter_matrix(const FittedFilter& filter) {
  return compose(decompose(laplacian(filter.graph)).vectors, filter.response);
}

}  // namespace figlearn
