#include "learn/auto/details.hpp"

#include <algorithm>

#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "stats/covariance.hpp"

namespace figlearn::automatic {
namespace {

constexpr Index most_neighbours = 30;  // that a partial correlation is conditioned on. Budget.
// An effect this much weaker than the one in the other direction may be that one's echo. A round number.
constexpr double weakest_return = 0.5;

double partial_given_neighbours(const std::vector<Indices>& neighbours, const Matrix& correlation,
                                double rows, Index i, Index j) {
  Indices nodes;
  std::ranges::set_union(neighbours[i], neighbours[j], std::back_inserter(nodes));
  std::erase_if(nodes, [&](Index k) { return k == i || k == j; });
  std::ranges::sort(nodes, std::greater<>(),
                    [&](Index k) { return squared(correlation(i, k)) + squared(correlation(j, k)); });
  nodes.resize(std::min(std::ssize(nodes), most_neighbours));
  nodes.insert(nodes.begin(), {i, j});
  const Matrix precision = regularised_precision(with_ridge(correlation(nodes, nodes), 1e-7), rows);
  return -precision(0, 1) / std::sqrt(precision(0, 0) * precision(1, 1));
}

}  // namespace

EdgeDetails describe_edges(const Matrix& adjacency, const Matrix& correlation, double rows) {
  const Index n = adjacency.rows();
  std::vector<Indices> neighbours(n);
  in_parallel(n, [&](Index i) { neighbours[i] = indices_where(adjacency.row(i).array().transpose() != 0); });
  EdgeDetails details{by_rows(Matrix::Zero(n, n)), by_rows(Matrix::Zero(n, n))};
  in_parallel(n, [&](Index i) {
    for (const Index j : neighbours[i]) {
      if (i < j)
        details.strength(i, j) = details.strength(j, i) =
            partial_given_neighbours(neighbours, correlation, rows, i, j);
    }
  });
  return details;
}

EdgeDetails describe_edges(const Matrix& adjacency, const Matrix& correlation, double rows,
                           const GrangerTests& lags) {
  const ArrayXX sizes = lags.strongest.cwiseAbs();
  const ArrayXX is_lagged =
      adjacency.array() * lags.is_clear * (sizes >= weakest_return * sizes.transpose()).cast<double>();
  const ArrayXX at_lag =
      is_lagged * lags.strongest.array() / (sizes.square() + std::max<double>(lags.rows, 1)).sqrt();
  EdgeDetails details = describe_edges(adjacency, correlation, rows);
  details.lag = is_lagged * lags.lag.array();
  for (Index i = 0; i < adjacency.rows(); ++i) {
    for (Index j = i + 1; j < adjacency.rows(); ++j) {
      if (adjacency(i, j) == 0) continue;
      details.strength(i, j) = details.strength(j, i) =
          std::max({details.strength(i, j), at_lag(i, j), at_lag(j, i)},
                   [](double a, double b) { return a * a < b * b; });
    }
  }
  return details;
}

}  // namespace figlearn::automatic
