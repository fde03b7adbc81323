#include "graph/communities.hpp"

#include <cmath>
#include <map>

#include "linalg/eigensolver.hpp"

namespace figlearn {
namespace {

/// Eigenvectors of the normalised adjacency, after a faint complete graph of the mean degree has joined its
/// components (Amini, Chen, Bickel and Levina, 2013).
Matrix spectral_embedding(const Matrix& adjacency, Index count, Mixing mixing) {
  constexpr double least_gap = 1e-9;
  const Index n = adjacency.rows();
  const Matrix joined = adjacency.array() + adjacency.mean();
  const Vector scale = joined.rowwise().sum().array().rsqrt();
  const Spectrum spectrum = decompose(scale.asDiagonal() * joined * scale.asDiagonal());
  Indices order{n - 1};
  for (Index k = 1; k < n; ++k) order.push_back(mixing == Mixing::assortative ? n - 1 - k : k - 1);
  // A cut through equal eigenvalues would go by the nodes' order, which gives the true blocks away.
  while (count > 1 && count < n &&
         std::abs(spectrum.values[order[count - 1]] - spectrum.values[order[count]]) < least_gap)
    --count;
  order.resize(count);
  return spectrum.vectors(Eigen::indexing::all, order);
}

/// The rows that a QR decomposition with pivoting would take first: one typical node of each community.
Matrix pivot_rows(const Matrix& embedding) {
  Matrix rest = embedding;
  Matrix pivots(embedding.cols(), embedding.cols());
  for (Index k = 0; k < pivots.rows(); ++k) {
    Index longest = 0;
    rest.rowwise().squaredNorm().maxCoeff(&longest);
    pivots.row(k) = embedding.row(longest);
    const Matrix direction = rest.row(longest).normalized();
    rest -= Matrix(Matrix(rest * direction.transpose()) * direction);
  }
  return pivots;
}

/// The polar factor of a matrix whose singular values are at most 1, by Newton and Schulz. A decomposition of
/// another size would cost a small trial its spare eigensolver.
Matrix nearest_rotation(Matrix x) {
  constexpr int most_steps = 100;
  constexpr double tolerance = 1e-12;
  for (int step = 0; step < most_steps; ++step) {
    const Matrix excess = with_ridge(x.transpose() * x, -1);
    if (excess.isZero(tolerance)) break;
    x -= 0.5 * Matrix(x * excess);
  }
  return x;
}

template <typename Counts>
double entropy_of(const Counts& counts, double total) {
  double sum = 0;
  for (const auto& entry : counts) sum -= entry.second / total * std::log(entry.second / total);
  return sum;
}

}  // namespace

// The assignment is that of Damle, Minden and Ying (2019): the rotation that is nearest to the pivots.
Partition find_communities(const Matrix& adjacency, Index count, Mixing mixing) {
  Partition communities(adjacency.rows());
  if (adjacency.isZero()) return communities;
  const Matrix embedding = spectral_embedding(adjacency, count, mixing);
  const Matrix rotation = nearest_rotation(pivot_rows(embedding).transpose());
  const Matrix closeness = Matrix(embedding * rotation).cwiseAbs();
  for (Index node = 0; node < closeness.rows(); ++node) closeness.row(node).maxCoeff(&communities[node]);
  return communities;
}

double normalised_mutual_information(const Partition& first, const Partition& second) {
  std::map<std::size_t, double> of_first;
  std::map<std::size_t, double> of_second;
  std::map<std::pair<std::size_t, std::size_t>, double> of_both;
  for (std::size_t node = 0; node < first.size(); ++node) {
    ++of_first[first[node]];
    ++of_second[second[node]];
    ++of_both[{first[node], second[node]}];
  }
  const auto nodes = static_cast<double>(first.size());
  const double sum = entropy_of(of_first, nodes) + entropy_of(of_second, nodes);
  return std::clamp(2 * (sum - entropy_of(of_both, nodes)) / sum, 0.0, 1.0);
}

}  // namespace figlearn
