#include "model/graph_filter.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "graph/laplacian.hpp"
#include "graph/signals.hpp"
#include "linalg/gaussian.hpp"
#include "linalg/products.hpp"

namespace figlearn {

namespace {

// Round numbers.
constexpr Index most_filter_factors = 10;
constexpr double filter_factor_margin = 8;  // over the greatest eigenvalue that white noise would have
constexpr Index most_regressed_neighbours = 40;
constexpr double filter_ridge = 1e-5;

FittedFilter fit_filter_to_graph(const Matrix& graph, const Matrix& covariance) {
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

/// A row of loadings for each principal component that stands far above the others.
Matrix leading_loadings(const Moments& moments) {
  const auto [values, vectors] = decompose(moments.covariance);
  const Index n = values.size();
  const Index rank = std::min<Index>(n, moments.count);
  const double of_noise =
      std::pow(1 + std::sqrt(static_cast<double>(rank) / std::max<Index>(n, moments.count)), 2);
  const Index count = std::min((values > filter_factor_margin * of_noise * values[n - 1 - rank / 2]).count(),
                               std::min(most_filter_factors, rank / 10));
  return values.tail(count).sqrt().matrix().asDiagonal() * vectors.rightCols(count).transpose();
}

/// Each node's row of the precision matrix comes from its regression on its likeliest neighbours.
Matrix precision_on_edges(const Estimate& estimate, const Matrix& covariance, Index rows) {
  Matrix precision = Matrix::Zero(covariance.rows(), covariance.rows());
  for (Index i = 0; i < covariance.rows(); ++i) {
    Indices nodes = indices_where(estimate.adjacency.row(i).transpose().array() != 0);
    std::ranges::stable_sort(nodes, std::greater<>(), [&](Index j) { return estimate.weights(i, j); });
    nodes.resize(std::min<Index>({std::ssize(nodes), most_regressed_neighbours, rows / 5}));
    nodes.push_back(i);
    Gaussian near(with_ridge(gathered(covariance, nodes, nodes), filter_ridge));
    precision(i, nodes) = near.precision().row(std::ssize(nodes) - 1);
  }
  return (precision + precision.transpose()) / 2;
}

/// Its Laplacian has the eigenvectors of the matrix, once the constant signal is projected out of that.
Matrix graph_with_eigenvectors_of(Matrix matrix) {
  const Vector means = matrix.rowwise().mean();
  matrix.colwise() -= means;
  matrix.rowwise() -= means.transpose();
  Matrix graph = weights_of_laplacian((matrix + matrix.transpose()) / 2);
  // The same weight on every pair moves no eigenvector.
  graph.array() -= graph.minCoeff();
  graph.diagonal().setZero();
  return graph;
}

/// Twice the negative log-likelihood of a row, but for a constant.
double deviance_of(const FittedFilter& filter) {
  return (filter.response.square() + filter_ridge).log().sum();
}

}  // namespace

FittedFilter fit_filter_to_edges(const Estimate& estimate, const Matrix& covariance) {
  return fit_filter_to_graph(estimate.adjacency.cwiseProduct(estimate.weights), covariance);
}

FittedFilter fit_filter_around_edges(const Estimate& estimate, const Moments& moments) {
  const Matrix loadings = leading_loadings(moments);
  const Matrix of_factors = loadings.rows() > 0 ? gram(loadings) : Matrix(0 * moments.covariance);
  Matrix precision = precision_on_edges(estimate, moments.covariance - of_factors, moments.count);
  if (loadings.rows() > 0) {
    // The regressions' matrix need not be positive definite, so only its eigenvectors are kept.
    const Matrix vectors = decompose(precision).vectors;
    const Array variances = diagonal_in_basis(moments.covariance - of_factors, vectors).max(0) + filter_ridge;
    precision = Gaussian(compose(vectors, variances) + of_factors).precision();
  }
  FittedFilter free =
      fit_filter_to_graph(graph_with_eigenvectors_of(std::move(precision)), moments.covariance);
  FittedFilter plain = fit_filter_to_edges(estimate, moments.covariance);
  const Index parameters = count_edges(estimate.adjacency) + moments.nodes() + loadings.size();
  if (moments.count * (deviance_of(plain) - deviance_of(free)) > 2.0 * parameters) return free;
  return plain;
}

Matrix filter_matrix(const FittedFilter& filter) {
  return compose(decompose(laplacian(filter.graph)).vectors, filter.response);
}

}  // namespace figlearn
