#include "model/sparse/neighbourhoods.hpp"

#include "linalg/distributed/halo.hpp"
#include "model/sparse/kriging.hpp"
#include "stats/forward_selection.hpp"
#include "stats/random.hpp"

namespace figlearn {
namespace {

/// A node and how closely it is tied to another.
struct Tie {
  Node node = 0;
  float closeness = 0;
  bool is_edge = false;
  /// It is no edge, and was listed for being among the most correlated of all nodes.
  bool may_be_chance = false;
};

void sort_ties(std::vector<Tie>& ties) {
  std::ranges::stable_sort(ties, std::greater<>(),
                           [](const Tie& tie) { return std::pair(tie.is_edge, tie.closeness); });
}

/// Of every column, the closest first.
std::vector<std::vector<Tie>> ties_of_columns(const SparseModel& model) {
  std::vector<std::vector<Tie>> ties(model.columns.names.size());
  for (const WeightedPair& pair : model.estimate.graph.pairs) {
    const auto source = static_cast<Node>(model.columns.nodes[pair.source]);
    const auto target = static_cast<Node>(model.columns.nodes[pair.target]);
    const float closeness = std::abs(pair.weight) * (std::abs(pair.strength) + 0.01F);
    ties[source].push_back({target, closeness, pair.is_edge, !pair.is_edge});
    ties[target].push_back({source, closeness, pair.is_edge, !pair.is_edge});
  }
  std::ranges::for_each(ties, sort_ties);
  return ties;
}

/// Its edges, and then the columns that the closest paths of one or two pairs lead to.
std::vector<Tie> candidates_for(const std::vector<std::vector<Tie>>& ties, Node column) {
  // Budgets.
  constexpr std::size_t most_candidates = 36;
  constexpr std::size_t most_followed = 12;
  const auto closest = [&](Node of, std::size_t most) {
    return std::span(ties[of]).first(std::min(most, ties[of].size()));
  };
  std::vector<Tie> found;
  const auto add = [&](const Tie& tie) {
    const auto known = std::ranges::find(found, tie.node, &Tie::node);
    if (known != found.end()) {
      known->closeness += tie.closeness;
      known->may_be_chance = false;
    } else if (tie.node != column) {
      found.push_back(tie);
    }
  };
  std::ranges::for_each(closest(column, most_candidates), add);
  for (const Tie& first : closest(column, most_followed)) {
    for (const Tie& second : closest(first.node, most_followed)) {
      if (first.is_edge && second.is_edge) add({second.node, first.closeness * second.closeness});
    }
  }
  sort_ties(found);
  return {found.begin(), found.begin() + std::min<Index>(std::ssize(found), most_candidates)};
}

/// Of some columns and then a node, over the rows in which the node is known.
struct LocalSample {
  Matrix correlation;
  double rows = 0;
};

/// The others' gaps count as 0.
LocalSample local_sample(const float* own, Index length, std::span<const Node> others,
                         const ValuesOf& values_of) {
  using Values = Eigen::Map<const Eigen::Array<float, 1, Eigen::Dynamic>>;
  const Index size = std::ssize(others);
  const Values node(own, length);
  SingleMatrix block(size + 1, length);
  for (Index a = 0; a <= size; ++a) {
    const float* values = a < size ? values_of(others[a]) : own;
    float* kept = &block(a, 0);
    for (Index t = 0; t < length; ++t) kept[t] = std::isunordered(values[t], own[t]) ? 0 : values[t];
  }
  const SingleMatrix products = block * block.transpose();
  const Vector scales = (products.diagonal().cast<double>().array() + 1e-12).rsqrt();
  Matrix correlation = scales.asDiagonal() * products.cast<double>() * scales.asDiagonal();
  correlation.diagonal().setOnes();
  return {std::move(correlation), static_cast<double>(length - node.isNaN().count())};
}

std::vector<Node> best_neighbours(LocalSample sample, const std::vector<Tie>& candidates, Index nodes) {
  constexpr double entry_level = 6.6;        // χ² at 1%
  constexpr double close_correlation = 0.5;  // Such a column can stand in for a neighbour that has a gap.
  constexpr Index most_with_stand_ins = 16;
  const Index node = std::ssize(candidates);
  const auto most = std::min<Index>(static_cast<Index>(sample.rows) / 5, 24);
  // The best of all nodes reaches a χ² of about 2 log n by chance.
  for (Index a = 0; a < node; ++a) {
    const double evidence =
        -sample.rows * std::log1p(-std::min(std::pow(sample.correlation(node, a), 2), 0.999));
    if (!candidates[a].may_be_chance || evidence > 2 * std::log(nodes) + entry_level) continue;
    sample.correlation.row(a).setZero();
    sample.correlation.col(a).setZero();
  }
  Indices chosen =
      select_predictors(with_ridge(sample.correlation, 1e-4), node, sample.rows, entry_level, most).chosen;
  chosen.erase(chosen.begin());
  for (Index a = 0; a < node && std::ssize(chosen) < most; ++a) {
    const bool stands_in =
        std::ssize(chosen) < most_with_stand_ins && std::abs(sample.correlation(node, a)) > close_correlation;
    if ((candidates[a].is_edge || stands_in) && std::ranges::count(chosen, a) == 0) chosen.push_back(a);
  }
  std::vector<Node> neighbours;
  for (const Index a : chosen) neighbours.push_back(candidates[a].node);
  return neighbours;
}

/// Shrinks the correlations as a ridge would that takes the coefficients to be of one size.
void pack_correlations(const LocalSample& sample, float* packed) {
  const Index size = sample.correlation.rows() - 1;
  const auto pack = [&](double ridge) {
    for (Index a = 1, entry = 0; a <= size; ++a) {
      for (Index b = 0; b < a; ++b)
        packed[entry++] = static_cast<float>(sample.correlation(a, b) / (1 + ridge));
    }
  };
  constexpr double least_ridge = 1e-5;
  pack(least_ridge);
  Kriging kriging(size, packed);
  for (Index a = 0; a < size; ++a) kriging.observe(a, 0);
  const double rows = std::max(sample.rows, 1.0);
  // A neighbour that was chosen from many fits more noise than one that was given. Tuned.
  const double freedom = 3.0 * size;
  const double unexplained = std::min(kriging.variance() * rows / std::max(rows - freedom, 0.5), 0.98);
  pack(std::max(least_ridge, freedom / rows * unexplained / (1 - unexplained)));
}

/// Puts a draw, given the known neighbours, in each gap of a column.
void draw_gaps(std::span<float> drawn, Node column, std::span<const Node> neighbours,
               const float* correlations, const ValuesOf& values_of) {
  std::vector<const float*> others(neighbours.size());
  std::ranges::transform(neighbours, others.begin(), std::cref(values_of));
  const float* own = values_of(column);
  Random random(0, column);
  for (Index t = 0; t < std::ssize(drawn); ++t) {
    if (!is_gap(own[t])) continue;
    Kriging kriging(std::ssize(others), correlations);
    for (Index a = 0; a < std::ssize(others); ++a) {
      if (!is_gap(others[a][t])) kriging.observe(a, others[a][t]);
    }
    drawn[t] = static_cast<float>(kriging.mean() + std::sqrt(kriging.variance()) * random.normal());
  }
}

}  // namespace

Neighbourhoods choose_neighbourhoods(const Layout& layout, const SingleMatrix& values,
                                     const SparseModel& model, Monitor& monitor) {
  const std::vector<std::vector<Tie>> ties = ties_of_columns(model);
  std::vector<std::vector<Tie>> candidates;
  Neighbourhoods needs(layout.count());
  for (Index k = 0; k < layout.count(); ++k) {
    candidates.push_back(candidates_for(ties, static_cast<Node>(layout.first() + k)));
    std::ranges::transform(candidates[k], std::back_inserter(needs[k]), &Tie::node);
  }
  Neighbourhoods chosen(candidates.size());
  const auto choose = [&](Index k, const ValuesOf& values_of) {
    if (needs[k].empty()) return;
    chosen[k] = best_neighbours(local_sample(&values(k, 0), values.cols(), needs[k], values_of),
                                candidates[k], layout.nodes());
  };
  visit_with_halo(
      layout, values, [&](Index k) { return std::span<const Node>(needs[k]); }, choose, monitor);
  return chosen;
}

std::vector<float> local_correlations(const Layout& layout, const SingleMatrix& values,
                                      const Neighbourhoods& neighbourhoods, Monitor& monitor) {
  Indices starts{0};
  for (const auto& neighbours : neighbourhoods)
    starts.push_back(starts.back() + count_correlations(std::ssize(neighbours)));
  std::vector<float> correlations(starts.back());
  const auto needs_of = [&](Index k) { return std::span<const Node>(neighbourhoods[k]); };
  const auto estimate = [&](Index k, const ValuesOf& values_of) {
    if (neighbourhoods[k].empty()) return;
    pack_correlations(local_sample(&values(k, 0), values.cols(), neighbourhoods[k], values_of),
                      correlations.data() + starts[k]);
  };

  ExactSums gaps(1);
  gaps.add(0, values.array().isNaN().count());
  const double share = gaps.total(layout.ranks())[0] / (layout.nodes() * values.cols());
  // Each round leaves about that share of what the gaps took from the correlations.
  const Index rounds = share == 0 ? 0 : share < 0.03 ? 2 : share < 0.25 ? 3 : 6;
  Stage first(monitor, 0, 2 * rounds + 1);
  visit_with_halo(layout, values, needs_of, estimate, first);
  SingleMatrix drawn = rounds > 0 ? values : SingleMatrix();
  const auto draw = [&](Index k, const ValuesOf& values_of) {
    draw_gaps(row_of(drawn, k), static_cast<Node>(layout.first() + k), neighbourhoods[k],
              correlations.data() + starts[k], values_of);
  };
  for (Index round = 0; round < rounds; ++round) {
    Stage drawing(monitor, 2 * round + 1, 2 * rounds + 1);
    visit_with_halo(layout, values, needs_of, draw, drawing);
    Stage estimating(monitor, 2 * round + 2, 2 * rounds + 1);
    visit_with_halo(layout, drawn, needs_of, estimate, estimating);
  }
  return correlations;
}

}  // namespace figlearn
