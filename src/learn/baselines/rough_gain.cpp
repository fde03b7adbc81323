#include "learn/baselines/rough_gain.hpp"

#include <Eigen/SparseCore>

#include <utility>

#include "linalg/functions.hpp"

namespace figlearn::baselines {
namespace {

using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

SparseMatrix sparse_laplacian(std::span<const NodePair> edges, Index nodes) {
  std::vector<Eigen::Triplet<double, Index>> entries;
  entries.reserve(4 * edges.size());
  for (const auto& [i, j] : edges)
    entries.insert(entries.end(), {{i, i, 1}, {j, j, 1}, {i, j, -1}, {j, i, -1}});
  SparseMatrix laplacian(nodes, nodes);
  laplacian.setFromTriplets(entries.begin(), entries.end());
  return laplacian;
}

}  // namespace

double rough_gain(const Matrix& centred, std::span<const NodePair> edges) {
  const Index n = centred.rows();
  const SparseMatrix laplacian = sparse_laplacian(edges, n);
  // tr(Lᵏ) for k from 1 to 4, and tr(S Lᵏ) for 1 and 2, with a row of L² at a time.
  Eigen::Array4d powers = Eigen::Array4d::Zero();
  Eigen::Array2d products = Eigen::Array2d::Zero();
  Vector square = Vector::Zero(n);
  Indices reached;
  for (Index i = 0; i < n; ++i) {
    const auto row = laplacian.row(i);
    if (row.nonZeros() == 0) continue;
    for (SparseMatrix::InnerIterator entry(laplacian, i); entry; ++entry) {
      for (SparseMatrix::InnerIterator next(laplacian, entry.col()); next; ++next) {
        if (square[next.col()] == 0) reached.push_back(next.col());
        square[next.col()] += entry.value() * next.value();
      }
    }
    powers.head<3>() += Eigen::Array3d(laplacian.coeff(i, i), square[i], row.dot(square));
    products[0] += row.dot(centred.row(i));
    for (const Index j : reached) {
      const double value = std::exchange(square[j], 0);
      powers[3] += value * value;
      products[1] += value * centred(i, j);
    }
    reached.clear();
  }

  // Gram and Schmidt, on I, L and L² off the constant vector, where S is scaled to a mean eigenvalue of 1.
  const double size = n - 1;
  const Eigen::Array2d excess = size * products - powers.head<2>();
  const double first = powers[1] - squared(powers[0]) / size;
  if (!(first > 1e-9 * powers[1]) || centred.trace() == 0) return 0;
  const double overlap = (powers[2] - powers[0] * powers[1] / size) / first;
  const double second = powers[3] - squared(powers[1]) / size - squared(overlap) * first;
  const double by_second = second > 1e-9 * powers[3] ? squared(excess[1] - overlap * excess[0]) / second : 0;
  return (squared(excess[0]) / first + by_second) / 2;
}

}  // namespace figlearn::baselines
