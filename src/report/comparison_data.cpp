#include "report/comparison_data.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "graph/changes.hpp"
#include "graph/pairs.hpp"
#include "report/graph_data.hpp"

namespace figlearn {
namespace {

/// The pairs that differ as a model's graph, with each difference as a strength.
Json graph_of_differences(const Comparison& comparison, double fdr, const Coordinates& coordinates,
                          const std::vector<std::string>& columns, const std::vector<std::string>& names) {
  const Index n = std::ssize(names);
  Estimate estimate;
  estimate.weights = estimate.adjacency = matrix_of_pairs((comparison.tests.q <= fdr).cast<double>(), n);
  estimate.details = {matrix_of_pairs(comparison.tests.differences, n), Matrix::Zero(n, n)};
  Matrix places(coordinates.empty() ? 0 : n, 2);
  for (Index i = 0; i < places.rows(); ++i) {
    const auto column = std::ranges::find(columns, comparison.nodes[i]) - columns.begin();
    places.row(i) << coordinates.x[column], coordinates.y[column];
  }
  return graph_data(graph_to_draw(estimate), names, coordinates.empty() ? Matrix() : places,
                    {coordinates.axes.begin(), coordinates.axes.end()});
}

}  // namespace

Json comparison_data(const Comparison& comparison, double fdr, const Coordinates& coordinates,
                     const std::vector<std::string>& columns) {
  constexpr Index most_dots = 3000;
  constexpr Index fewest_lines = 10;
  constexpr Index most_lines = 200;
  constexpr std::size_t most_cells = 400;
  const PermutationTests& tests = comparison.tests;
  std::vector<std::string> names = comparison.nodes;
  for (std::string& name : names) name = label_text(name, 80);
  const Index n = std::ssize(names);
  const Index differing = (tests.q <= fdr).count();
  const std::vector<NodePair> pairs = pairs_where(Flags::Ones(tests.q.size()), n);
  const Indices order = comparison.ranking();

  Grid grid{{{"between"}, {"and"}, {"difference", true}, {"p", true}, {"q", true}}, {}, {}};
  Json dots = Json::array();
  // Of many pairs, the likeliest are all drawn, and the rest thinned.
  const Index stride = 1 + std::ssize(order) / most_dots;
  for (Index rank = 0; rank < std::ssize(order); rank += rank < most_dots ? 1 : stride) {
    const Index k = order[rank];
    const auto [i, j] = pairs[k];
    dots.push_back({i, j, rounded(tests.differences[k], 3), rounded(tests.p[k], 3), rank < differing});
    if (rank >= std::clamp(differing, fewest_lines, most_lines)) continue;
    grid.lines.push_back({{{names[i]},
                           {names[j]},
                           {fmt::format("{:+.3f}", tests.differences[k])},
                           {fmt::format("{:.2g}", tests.p[k])},
                           {fmt::format("{:.2g}", tests.q[k])}},
                          rank == differing,
                          rank >= differing});
  }
  const auto side = [&](std::size_t k) {
    return named_text(comparison.conditions[k], counted(comparison.units[k], comparison.unit));
  };
  const Json facts =
      Json::array({side(0), side(1), named_text("nodes", count_text(n)),
                   named_text(fmt::format("pairs that differ at q = {:g}", fdr), count_text(differing)),
                   named_text("p of the whole graph", fmt::format("{:.2g}", tests.p_of_all))});
  const Json conditions =
      Json::array({label_text(comparison.conditions[0]), label_text(comparison.conditions[1])});
  return {{"kind", "comparison"},
          {"facts", facts},
          {"notices", comparison.warnings},
          {"provenance", Json::array()},
          {"comparison",
           {{"conditions", conditions},
            {"graph", graph_of_differences(comparison, fdr, coordinates, columns, names)},
            {"differences", signed_matrix_data(matrix_of_pairs(tests.differences, n), most_cells)},
            {"pairs", dots},
            {"table", table_data(grid)}}}};
}

}  // namespace figlearn
