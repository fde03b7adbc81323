#include "learn/auto/details.hpp"

#include <algorithm>

#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "stats/covariance.hpp"
#include "stats/forward_selection.hpp"

namespace figlearn::automatic {
namespace {

constexpr Index most_given_nodes = 30;  // Budget.

/// `candidates_of(i, j)` gives the nodes that a pair may be conditioned on.
template <typename Candidates>
EdgeDetails with_partials(const Matrix& adjacency, const Matrix& correlation, double rows,
                          Candidates candidates_of) {
  const Index n = adjacency.rows();
  EdgeDetails details{by_rows(Matrix::Zero(n, n)), by_rows(Matrix::Zero(n, n))};
  in_parallel(n, [&](Index i) {
    for (Index j = i + 1; j < n; ++j) {
      if (adjacency(i, j) == 0) continue;
      Indices nodes = candidates_of(i, j);
      std::erase_if(nodes, [&](Index k) { return k == i || k == j; });
      // Each costs a row, so few rows bear few.
      const auto end =
          nodes.begin() + std::min<Index>({std::ssize(nodes), most_given_nodes, std::lround(rows / 4)});
      const auto bearing = [&](Index k) {
        return 2 * (adjacency(i, k) + adjacency(j, k)) + squared(correlation(i, k)) +
               squared(correlation(j, k));
      };
      std::partial_sort(nodes.begin(), end, nodes.end(),
                        [&](Index a, Index b) { return bearing(a) > bearing(b); });
      nodes.erase(end, nodes.end());
      nodes.insert(nodes.begin(), {i, j});
      const Matrix precision =
          regularised_precision(with_ridge(correlation(nodes, nodes), least_variance), rows);
      details.strength(i, j) = details.strength(j, i) =
          -precision(0, 1) / std::sqrt(precision(0, 0) * precision(1, 1));
    }
  });
  return details;
}

}  // namespace

EdgeDetails describe_edges(const Matrix& adjacency, const Matrix& correlation, double rows) {
  std::vector<Indices> neighbours(adjacency.rows());
  in_parallel(adjacency.rows(),
              [&](Index i) { neighbours[i] = indices_where(adjacency.row(i).array().transpose() != 0); });
  return with_partials(adjacency, correlation, rows, [&](Index i, Index j) {
    Indices nodes;
    std::ranges::set_union(neighbours[i], neighbours[j], std::back_inserter(nodes));
    return nodes;
  });
}

EdgeDetails describe_edges(const Matrix& adjacency, const Examination& examination, bool follows_filter) {
  const TimeScale& main = examination.main();
  const Matrix correlation = correlation_of(main.covariance);
  if (follows_filter) return describe_edges(adjacency, correlation, main.usual_rows);
  const Indices all = indices_where(Flags::Ones(adjacency.rows()));
  // Given all the other shares of a whole, any two have a partial correlation of -1.
  EdgeDetails details = main.constraints > 0 ? describe_edges(adjacency, correlation, main.usual_rows)
                                             : with_partials(adjacency, correlation, main.usual_rows,
                                                             [&](Index, Index) { return Indices(all); });

  // An effect of half the size of the one in the other direction may be that one's echo.
  const ArrayXX sizes = examination.screen.score.cwiseAbs();
  const ArrayXX is_lagged =
      adjacency.array() * examination.is_lagged * (2 * sizes >= sizes.transpose()).cast<double>();
  details.lag = is_lagged * examination.screen.lag.array();
  const ArrayXX at_lag = is_lagged * examination.screen.effect.array();
  for (const ArrayXX& rival : {at_lag, ArrayXX(at_lag.transpose())})
    details.strength = (rival.abs() > details.strength.array().abs()).select(rival, details.strength);
  return details;
}

}  // namespace figlearn::automatic
