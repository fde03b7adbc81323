#include "learn/auto/details.hpp"

#include <algorithm>

#include "learn/auto/scatter.hpp"
#include "linalg/functions.hpp"

namespace figlearn::automatic {
namespace {

constexpr Index most_neighbours = 30;  // that a partial correlation is conditioned on. Budget.
// An effect this much weaker than the one in the other direction may be that one's echo. A round number.
constexpr double weakest_return = 0.5;

double partial_given_neighbours(const Matrix& adjacency, const Matrix& correlation, double rows, Index i,
                                Index j) {
  Indices nodes = indices_where((adjacency.row(i) + adjacency.row(j)).array().transpose() != 0);
  std::erase_if(nodes, [&](Index k) { return k == i || k == j; });
  std::ranges::sort(nodes, std::greater<>(),
                    [&](Index k) { return squared(correlation(i, k)) + squared(correlation(j, k)); });
  nodes.resize(std::min(std::ssize(nodes), most_neighbours));
  nodes.insert(nodes.begin(), {i, j});
  const Matrix precision = steadied_precision(with_ridge(correlation(nodes, nodes), 1e-7), rows);
  return -precision(0, 1) / std::sqrt(precision(0, 0) * precision(1, 1));
}

}  // namespace

EdgeDetails describe_edges(const Matrix& adjacency, const Matrix& correlation, double rows,
                           const LagReadings& lags) {
  const Index n = adjacency.rows();
  const ArrayXX sizes = lags.strongest.cwiseAbs();
  const ArrayXX is_lagged =
      adjacency.array() * lags.is_clear * (sizes >= weakest_return * sizes.transpose()).cast<double>();
  const ArrayXX at_lag =
      is_lagged * lags.strongest.array() / (sizes.square() + std::max<double>(lags.rows, 1)).sqrt();
  EdgeDetails details{Matrix::Zero(n, n), is_lagged * lags.lag.array()};
  for (Index i = 0; i < n; ++i) {
    for (Index j = i + 1; j < n; ++j) {
      if (adjacency(i, j) == 0) continue;
      const double at_once = partial_given_neighbours(adjacency, correlation, rows, i, j);
      details.strength(i, j) = details.strength(j, i) =
          std::max({at_once, at_lag(i, j), at_lag(j, i)}, [](double a, double b) { return a * a < b * b; });
    }
  }
  return details;
}

}  // namespace figlearn::automatic
