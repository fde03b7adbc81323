#include "graph/laplacian.hpp"

#include "linalg/parallel.hpp"

namespace figlearn {
namespace {

/// The graph whose weights are the entries above the diagonal.
Matrix graph_of_upper_triangle(Matrix a) {
  mirror_upper(a);
  a.diagonal().setZero();
  return a;
}

}  // namespace

// Here 0 - x stands for -x, so that no file holds a negative zero.

Matrix laplacian(const Matrix& weights) {
  Matrix result = 0 - weights.array();
  result.diagonal() += weights.rowwise().sum();
  return result;
}

Matrix weights_of_laplacian(const Matrix& laplacian) {
  return graph_of_upper_triangle(0 - laplacian.array());
}

Matrix edges_above(const Matrix& weights, double threshold) {
  return graph_of_upper_triangle((weights.array() > threshold).cast<double>());
}

Index count_edges(const Matrix& weights) {
  return ((weights.array() != 0).count() - (weights.diagonal().array() != 0).count()) / 2;
}

}  // namespace figlearn
