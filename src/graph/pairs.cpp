#include "graph/pairs.hpp"

#include "linalg/parallel.hpp"

namespace figlearn {
namespace {

/// xᵢ + yⱼ
Array sums_over_pairs(const Array& x, const Array& y) {
  const Index n = x.size();
  Array sums(count_pairs(n));
  for (Index i = 0; i < n; ++i) pairs_after(sums, i, n) = x[i] + y.tail(n - 1 - i);
  return sums;
}

}  // namespace

Array pairs_of(const Matrix& a) {
  const Index n = a.rows();
  Array pairs(count_pairs(n));
  in_runs(n, n, [&](Index first, Index length) {
    for (Index i = first; i < first + length; ++i) pairs_after(pairs, i, n) = a.row(i).tail(n - 1 - i);
  });
  return pairs;
}

Matrix matrix_of_pairs(const Array& pairs, Index nodes) {
  Matrix result(nodes, nodes);
  in_runs(nodes, nodes, [&](Index first, Index length) {
    for (Index i = first; i < first + length; ++i) {
      result(i, i) = 0;
      result.row(i).tail(nodes - 1 - i) = pairs_after(pairs, i, nodes);
    }
  });
  mirror_upper(result);
  return result;
}

Matrix laplacian_of_pairs(const Array& weights, Index nodes) {
  Matrix result = matrix_of_pairs(-weights, nodes);
  result.diagonal() = degrees_of_pairs(weights, nodes);
  return result;
}

Array degrees_of_pairs(const Array& weights, Index nodes) {
  Array degrees = Array::Zero(nodes);
  for (Index i = 0; i < nodes; ++i) {
    degrees[i] += pairs_after(weights, i, nodes).sum();
    degrees.tail(nodes - 1 - i) += pairs_after(weights, i, nodes);
  }
  return degrees;
}

Array pair_sums(const Array& x) {
  return sums_over_pairs(x, x);
}

Array pair_differences(const Array& x) {
  return sums_over_pairs(x, -x);
}

Array pair_distances(const Matrix& a) {
  return pair_sums(a.diagonal()) - 2 * pairs_of(a);
}

}  // namespace figlearn
